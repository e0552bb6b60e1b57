#include "detail/hotvGuide.h"

#include "detail/hotvGaussianBlur.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvPixelAccess.h"

#include <itkImage.h>
#include <itkLinearInterpolateImageFunction.h>

namespace hotv::detail
{
namespace
{

/** The channels times a weight, and then the weight, which is zero where they are not finite. */
Field ReadWeighted(const GeneralImage& image, double width)
{
  MaskedField known{ReadWhole(image), {}};
  known.ExcludeNonFinite();
  const int channels = known.values.GetNumberOfComponents();
  Field weighted(known.values.GetGrid(), channels + 1);
  std::ranges::copy(known.values.GetValues(), weighted.GetComponent(0));
  for (Index i = 0; i < weighted.GetGrid().GetNumberOfVoxels(); ++i)
    weighted.GetComponent(channels)[i] = known.IsInside(i) ? 1 : 0;
  return width > 0 ? BlurByGaussian(std::move(weighted), width) : weighted;
}

using Volume = itk::Image<float, 3>;
using Interpolator = itk::LinearInterpolateImageFunction<Volume>;

/** One for each component. They read the field's own memory. */
std::vector<Interpolator::Pointer> MakeInterpolators(Field& field)
{
  std::vector<Interpolator::Pointer> interpolators;
  for (int c = 0; c < field.GetNumberOfComponents(); ++c)
  {
    const auto volume = Volume::New();
    volume->SetRegions(ToRegion({{}, field.GetGrid().size}, Volume::RegionType()));
    volume->GetPixelContainer()->SetImportPointer(field.GetComponent(c), field.GetGrid().GetNumberOfVoxels());
    interpolators.emplace_back(Interpolator::New())->SetInputImage(volume);
  }
  return interpolators;
}

/** Unlike ITK's own test, this takes both borders as inside: the voxels of a finer grid often lie right on them. */
bool Covers(const Coordinates& size, const Interpolator::ContinuousIndexType& place)
{
  return std::ranges::all_of(
      std::array{0, 1, 2},
      [&](int a) { return std::abs(2 * place[a] + 1 - static_cast<double>(size[a])) <= static_cast<double>(size[a]); });
}

} // namespace

GeneralImage::Pointer ResampleGuide(GeneralImage& stored, const std::string& name, const GeneralImage& like,
                                    const MemoryBudget& budget)
{
  const Geometry own = GetGeometry(stored);
  const Geometry wanted = GetGeometry(like).Project(3);
  const unsigned channels = stored.GetNumberOfComponentsPerPixel();
  if (own.size[3] > 1)
    Refuse(name, "has several volumes, and a guide is one");
  budget.Require((4 * own.GetNumberOfPixels() + wanted.GetNumberOfPixels()) * (channels + 1) * Index{sizeof(float)});
  stored.Update();
  const auto getFinest = [](const Geometry& grid) {
    return std::min({grid.spacing[0], grid.spacing[1], grid.spacing[grid.size[2] > 1 ? 2 : 1]});
  };
  Field weighted = ReadWeighted(
      stored, 0.8 * std::sqrt(std::max(0.0, std::pow(getFinest(wanted), 2) - 1.1 * std::pow(getFinest(own), 2))));
  stored.ReleaseData();

  const std::vector<Interpolator::Pointer> interpolators = MakeInterpolators(weighted);
  GeneralImage::Pointer guide = AllocateWhole(MakeLike(like, channels));
  float* next = guide->GetBufferPointer();
  bool overlaps = false;
  ForEachVoxel(wanted.size,
               [&](const Coordinates& at)
               {
                 itk::ContinuousIndex<double, 4> index;
                 static_cast<void>(stored.TransformPhysicalPointToContinuousIndex(
                     GeneralImage::PointType(wanted.GetPosition(at)), index));
                 Interpolator::ContinuousIndexType place;
                 std::copy_n(index.Begin(), 3, place.Begin());
                 const bool isInside = Covers(own.size, place);
                 overlaps = overlaps || isInside;
                 const double weight = isInside ? interpolators.back()->EvaluateAtContinuousIndex(place) : 0;
                 for (unsigned c = 0; c < channels; ++c)
                   *next++ = weight > 1e-3
                                 ? static_cast<float>(interpolators[c]->EvaluateAtContinuousIndex(place) / weight)
                                 : NAN;
               });
  if (!overlaps)
    Refuse(name, "does not overlap the image in space; a guide must be registered to it");
  return guide;
}

} // namespace hotv::detail
