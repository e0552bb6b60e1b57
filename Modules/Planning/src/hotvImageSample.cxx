#include "detail/hotvImageSample.h"

#include "detail/hotvRandom.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

namespace hotv::detail
{
namespace
{

constexpr Index SampleValues = Index{1} << 21;

/** A cube, but that short axes are taken whole and leave more to the others. */
Coordinates GetTileSize(const Grid& grid, double voxels)
{
  std::array<int, MaximumAxes> axes{};
  std::iota(axes.begin(), axes.end(), 0);
  std::ranges::stable_sort(axes, {}, [&](int axis) { return grid.size[axis]; });
  Coordinates size{};

  for (int n = 0; n < MaximumAxes; ++n)
  {
    const Index side = std::max<Index>(10, std::lround(std::pow(voxels, 1.0 / (MaximumAxes - n))));
    const Index length = grid.size[axes[n]];
    size[axes[n]] = 2 * length <= 3 * side ? length : side;
    voxels /= static_cast<double>(size[axes[n]]);
  }
  return size;
}

bool Varies(const MaskedField& tile)
{
  const Index voxels = tile.values.GetGrid().GetNumberOfVoxels();
  for (int c = 0; c < tile.values.GetNumberOfComponents(); ++c)
  {
    const float* first = nullptr;
    for (Index i = 0; i < voxels; ++i)
      if (const float* value = tile.values.GetComponent(c) + i; tile.IsInside(i))
      {
        first = first != nullptr ? first : value;
        if (*value != *first)
          return true;
      }
  }
  return false;
}

} // namespace

ImageSample::ImageSample(const Grid& grid, const Reader& read, const std::array<bool, MaximumAxes>& isSeparate,
                         double tileVoxels)
    : image(grid)
{
  for (int a = 0; a < MaximumAxes; ++a)
    image.size[a] = isSeparate[a] ? 1 : grid.size[a];
  tileSize = GetTileSize(image, tileVoxels);

  // The tiles are spread evenly from border to border, and overlap where that covers the image better.
  Coordinates counts{};
  for (int a = 0; a < MaximumAxes; ++a)
    counts[a] = (grid.size[a] + tileSize[a] / 2) / tileSize[a];

  // Keeping the tiles with the lowest random keys draws a fair sample in one pass, however many turn out to be of use.
  std::map<std::uint64_t, MaskedField> kept;
  std::size_t capacity = 1;
  Random keys(1);
  float constant = 0;
  ForEachVoxel(counts,
               [&](const Coordinates& position)
               {
                 const std::uint64_t key = keys.NextBits();
                 if (kept.size() >= capacity && key > kept.rbegin()->first)
                   return;
                 Box box{{}, tileSize};
                 for (int a = 0; a < MaximumAxes; ++a)
                   box.start[a] = position[a] * (grid.size[a] - tileSize[a]) / std::max<Index>(1, counts[a] - 1);
                 MaskedField tile = read(box);
                 tile.ExcludeNonFinite();
                 components = tile.values.GetNumberOfComponents();
                 hasHoles = hasHoles || std::ranges::count(tile.weights.GetValues(), 0.0F) > 0;
                 capacity = std::max(std::clamp<Index>(SampleValues / 2 / Grid{tileSize}.GetNumberOfVoxels(), 4, 32),
                                     SampleValues / std::ssize(tile.values.GetValues()));
                 if (Varies(tile))
                   kept.emplace(key, std::move(tile));
                 else if (tile.IsInside(0))
                   constant = std::max(constant, std::abs(tile.values.GetValues()[0]));
                 if (kept.size() > capacity)
                   kept.erase(std::prev(kept.end()));
               });

  float magnitude = kept.empty() ? constant : 0;
  for (auto& entry : kept)
  {
    const MaskedField& tile = tiles.emplace_back(std::move(entry.second));
    for (int c = 0; c < tile.values.GetNumberOfComponents(); ++c)
      for (Index i = 0; i < Grid{tileSize}.GetNumberOfVoxels(); ++i)
        magnitude = std::max(magnitude, tile.IsInside(i) ? std::abs(tile.values.GetComponent(c)[i]) : 0);
  }
  largest = magnitude;
}

ImageSample ImageSample::Take(Index count) const
{
  ImageSample part;
  std::tie(part.image, part.tileSize, part.largest, part.components, part.hasHoles) =
      std::tie(image, tileSize, largest, components, hasHoles);
  part.tiles.assign(tiles.begin(), tiles.begin() + std::min(count, std::ssize(tiles)));
  return part;
}

} // namespace hotv::detail
