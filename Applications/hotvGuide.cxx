#include "hotvGuide.h"

#include "detail/hotvGaussianBlur.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvPixelAccess.h"
#include "hotvMemoryBudget.h"
#include "hotvSlabWriter.h"

namespace hotv::app
{
namespace
{

/** The channels times a weight, and then the weight, which is zero where they are not finite. */
Field ReadWeighted(const Image& image, double width)
{
  MaskedField known{detail::ReadWhole(image), {}};
  known.ExcludeNonFinite();
  const int channels = known.values.GetNumberOfComponents();
  Field weighted(known.values.GetGrid(), channels + 1);
  std::ranges::copy(known.values.GetValues(), weighted.GetComponent(0));
  for (Index i = 0; i < weighted.GetGrid().GetNumberOfVoxels(); ++i)
    weighted.GetComponent(channels)[i] = known.IsInside(i) ? 1 : 0;
  return width > 0 ? detail::BlurByGaussian(std::move(weighted), width) : weighted;
}

/** Returns whether the place lies in the image. */
bool Interpolate(const Field& weighted, const itk::ContinuousIndex<double, 4>& place, std::span<float> pixel)
{
  const Grid& grid = weighted.GetGrid();
  std::ranges::fill(pixel, 0.0F);
  float total = 0;
  bool isInside = true;
  for (int a = 0; a < 3; ++a)
    isInside =
        isInside && std::abs(2 * place[a] + 1 - static_cast<double>(grid.size[a])) <= static_cast<double>(grid.size[a]);
  ForEachVoxel({isInside ? 2 : 0, 2, 2, 1},
               [&](Coordinates corner)
               {
                 float share = 1;
                 for (int a = 0; a < 3; ++a)
                 {
                   corner[a] += static_cast<Index>(std::floor(place[a]));
                   share *= static_cast<float>(1 - std::abs(place[a] - static_cast<double>(corner[a])));
                 }
                 if (!grid.Contains(corner))
                   return;
                 for (int c = 0; c <= std::ssize(pixel); ++c)
                   (c < std::ssize(pixel) ? pixel[c] : total) +=
                       share * weighted.GetComponent(c)[grid.ToOffset(corner)];
               });
  for (float& value : pixel)
    value = total > 1e-3F ? value / total : NAN;
  return isInside;
}

} // namespace

Image::Pointer ReadGuide(Files& files, const std::string& name, const std::string& series, const Image& like,
                         const std::string& maxMemory)
{
  FileOptions options;
  options.series = series;
  Image& stored = *files.Open(name, options);
  const detail::Geometry own = detail::GetGeometry(stored);
  const detail::Geometry wanted = detail::GetGeometry(like).Project(3);
  const unsigned channels = stored.GetNumberOfComponentsPerPixel();
  if (own.size[3] > 1)
    detail::Refuse(name, "has several volumes, and a guide is one");
  MemoryBudget(maxMemory, name)
      .Require((4 * own.GetNumberOfPixels() + wanted.GetNumberOfPixels()) * (channels + 1) * Index{sizeof(float)});
  stored.Update();
  const auto getFinest = [](const detail::Geometry& grid) {
    return std::min({grid.spacing[0], grid.spacing[1], grid.spacing[grid.size[2] > 1 ? 2 : 1]});
  };
  const Field weighted = ReadWeighted(
      stored, 0.8 * std::sqrt(std::max(0.0, std::pow(getFinest(wanted), 2) - 1.1 * std::pow(getFinest(own), 2))));
  stored.ReleaseData();

  Image::Pointer guide = MakeLike(like, channels);
  guide->SetRegions(guide->GetLargestPossibleRegion());
  guide->Allocate();
  float* next = guide->GetBufferPointer();
  bool overlaps = false;
  ForEachVoxel(wanted.size,
               [&](const Coordinates& at)
               {
                 itk::ContinuousIndex<double, 4> place;
                 static_cast<void>(
                     stored.TransformPhysicalPointToContinuousIndex(Image::PointType(wanted.GetPosition(at)), place));
                 overlaps = Interpolate(weighted, place, {std::exchange(next, next + channels), channels}) || overlaps;
               });
  if (!overlaps)
    detail::Refuse(name, "does not overlap the image in space; a guide must be registered to it");
  return guide;
}

} // namespace hotv::app
