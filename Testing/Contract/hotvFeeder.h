#ifndef hotvFeeder_h
#define hotvFeeder_h

#include "hotvTestFilters.h"

#include <itkCropImageFilter.h>
#include <itkRegionOfInterestImageFilter.h>

namespace hotv::test
{

using Volume = itk::Image<float, 3>;
using Volumes = itk::VectorImage<float, 3>;
using Marks = itk::Image<std::uint8_t, 3>;

/** Gives a filter its inputs, each of which has a margin around the voxels that count. */
class Feeder
{
public:
  enum class Way
  {
    Crop, ///< the first input is cropped and keeps its indices, and the others stay whole
    Copy  ///< all are cut out, and count from zero
  };
  explicit Feeder(Way way) : m_Way(way) {}

  template <typename TImage>
  const TImage* First(const Field& field)
  {
    const auto whole = ToImage<TImage>(field);
    const auto crop = itk::CropImageFilter<TImage, TImage>::New();
    crop->SetInput(whole);
    crop->SetLowerBoundaryCropSize({{1, 2, 0}});
    crop->SetUpperBoundaryCropSize({{1, 0, field.GetGrid().size[2] > 1 ? 1U : 0U}});
    crop->UpdateOutputInformation();
    m_Box = detail::ToBox(crop->GetOutput()->GetLargestPossibleRegion(), whole->GetLargestPossibleRegion());
    m_Kept.emplace_back(crop);
    return m_Way == Way::Crop ? crop->GetOutput() : Other<TImage>(field);
  }

  template <typename TImage>
  const TImage* Other(const Field& field)
  {
    const auto whole = ToImage<TImage>(field);
    m_Kept.emplace_back(whole);
    if (m_Way == Way::Crop)
      return whole;
    const auto cut = itk::RegionOfInterestImageFilter<TImage, TImage>::New();
    cut->SetInput(whole);
    cut->SetRegionOfInterest(detail::ToRegion(m_Box, whole->GetLargestPossibleRegion()));
    m_Kept.emplace_back(cut);
    return cut->GetOutput();
  }

private:
  Way m_Way;
  Box m_Box;
  std::vector<itk::Object::Pointer> m_Kept;
};

inline const Grid CaseGrid{{18, 16, 13, 1}};

inline Field MakeNoisy(std::uint64_t seed = 1, const Grid& grid = CaseGrid)
{
  return AddNoise(MakeRamps(grid), 8, seed);
}

inline Field MakeMarks(double share, const Grid& grid = CaseGrid)
{
  Field marks(grid);
  std::ranges::copy(MakeRandomMask(grid, share), marks.GetComponent(0));
  return marks;
}

/** A case names a filter and what to expect of it, and has a function Connect that gives it its inputs. */
template <typename TFilter, bool VKeepsGrid = true, bool VIterates = true>
struct Case
{
  using Filter = TFilter;
  static constexpr bool KeepsGrid = VKeepsGrid;
  static constexpr bool Iterates = VIterates;
};

} // namespace hotv::test

#endif
