#ifndef hotvFilterCases_h
#define hotvFilterCases_h

#include "hotvDeconvolutionImageFilter.h"
#include "hotvDiffusionTensorDenoisingImageFilter.h"
#include "hotvDiffusionTensorReconstructionImageFilter.h"
#include "hotvDualEnergyDenoisingImageFilter.h"
#include "hotvInpaintingImageFilter.h"
#include "hotvMRIReconstructionImageFilter.h"
#include "hotvManifoldDenoisingImageFilter.h"
#include "hotvNoiseMapImageFilter.h"
#include "hotvOpticalFlowImageFilter.h"
#include "hotvPETImageFilter.h"
#include "hotvRefinementImageFilter.h"
#include "hotvStereoImageFilter.h"
#include "hotvSusceptibilityImageFilter.h"
#include "hotvTGVDenoisingImageFilter.h"
#include "hotvTestDiffusion.h"
#include "hotvTestFilters.h"
#include "hotvTestScans.h"
#include "hotvZoomImageFilter.h"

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
    m_Region = crop->GetOutput()->GetLargestPossibleRegion();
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
    cut->SetRegionOfInterest(m_Region);
    m_Kept.emplace_back(cut);
    return cut->GetOutput();
  }

private:
  Way m_Way;
  itk::ImageRegion<3> m_Region;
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

template <typename TFilter, bool VKeepsGrid = true, bool VIterates = true>
struct Case
{
  using Filter = TFilter;
  static constexpr bool KeepsGrid = VKeepsGrid;
  static constexpr bool Iterates = VIterates;
};

struct Denoising : Case<TGVDenoisingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetMaskImage(feed.Other<Marks>(MakeMarks(0.95)));
    filter.SetDataWeightImage(feed.Other<Volume>(Scale(MakeRamps(CaseGrid), 0.01)));
  }
};

struct NoiseMap : Case<NoiseMapImageFilter<Volume>, true, false>
{
  static void Connect(Filter& filter, Feeder& feed) { filter.SetInput(feed.First<Volume>(MakeNoisy())); }
};

struct Refinement : Case<RefinementImageFilter<Volume>, true, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetPilotImage(feed.Other<Volume>(MakeRamps(CaseGrid)));
  }
};

struct DualEnergy : Case<DualEnergyDenoisingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetSecondInput(feed.Other<Volume>(MakeNoisy(2)));
  }
};

struct Inpainting : Case<InpaintingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeRamps(CaseGrid)));
    filter.SetHoleImage(feed.Other<Marks>(MakeMarks(0.3)));
  }
};

struct Deconvolution : Case<DeconvolutionImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetGaussianWidths({1.2, 1.2, 1.2});
  }
};

struct Zoom : Case<ZoomImageFilter<Volume>, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeRamps(CaseGrid)));
    filter.SetFactors({2, 1, 1});
  }
};

struct Phases : Case<ManifoldDenoisingImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed) { filter.SetInput(feed.First<Volume>(Scale(MakeNoisy(), 0.01))); }
};

struct Flow : Case<OpticalFlowImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(MakeNoisy()));
    filter.SetSecondInput(feed.Other<Volume>(MakeNoisy(2)));
  }
};

struct Stereo : Case<StereoImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    const Grid picture{{32, 24, 1, 1}};
    filter.SetInput(feed.First<Volume>(MakeNoisy(1, picture)));
    filter.SetSecondInput(feed.Other<Volume>(MakeNoisy(2, picture)));
    filter.SetMinimumDisparity(-2);
    filter.SetMaximumDisparity(3);
  }
};

struct Tensors : Case<DiffusionTensorReconstructionImageFilter<Volumes>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(Acquire(MakeBundle(CaseGrid), MakeTable(12), 5).values));
    filter.SetMaskImage(feed.Other<Marks>(MakeMarks(0.95)));
    filter.SetGradientTable(MakeTable(12));
  }
};

struct TensorDenoising : Case<DiffusionTensorDenoisingImageFilter<Volumes>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(AddNoise(MakeBundle(CaseGrid), 1e-4)));
  }
};

struct Susceptibility : Case<SusceptibilityImageFilter<Volume>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    const GradientEchoes scan = Scan(SphereField(0.2, 5));
    filter.SetInput(feed.First<Volume>(scan.phase));
    filter.SetMagnitudeImage(feed.Other<Volume>(scan.magnitude));
    filter.SetEchoTimes(scan.echoTimes);
    filter.SetFieldStrength(3);
  }
};

struct KSpaceSamples : Case<MRIReconstructionImageFilter<Volumes>>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volumes>(MakeNoise({{18, 18, 1, 1}}, 2)));
    filter.SetWeights({0.1, 0.2});
  }
};

struct Emission : Case<PETImageFilter<Volume>, false>
{
  static void Connect(Filter& filter, Feeder& feed)
  {
    filter.SetInput(feed.First<Volume>(AddPoissonNoise(MakeRamps(CaseGrid), 1)));
    filter.SetRandomsImage(feed.Other<Volume>(Scale(MakeRamps(CaseGrid), 0.1)));
    filter.SetCenterOfRotation(7.5);
  }
};

} // namespace hotv::test

#endif
