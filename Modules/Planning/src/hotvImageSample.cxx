#include "detail/hotvImageSample.h"

#include "detail/hotvRandom.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <optional>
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

/** Wild values lie beyond a gap in the sorted magnitudes. A few lie beyond this factor. */
constexpr float WildGap = 100;
constexpr std::size_t ValuesForEachWildOne = 100;
/** Beyond this factor, one value that repeats is a fill however often it comes. */
constexpr float FillGap = 1e6F;

/** The largest magnitude of tiles without masks, if so many values lie a little below it that it cannot be wild. */
std::optional<float> FindLargestInCompany(const std::vector<MaskedField>& tiles)
{
  float largest = 0;
  std::size_t total = 0;
  for (const MaskedField& tile : tiles)
  {
    if (!tile.mask.empty())
      return std::nullopt;
    const std::span values = tile.values.GetValues();
#pragma omp simd reduction(max : largest)
    for (std::size_t i = 0; i < values.size(); ++i)
      largest = std::max(largest, std::abs(values[i]));
    total += values.size();
  }
  const auto isNear = [&](float value) { return std::abs(value) > largest / WildGap && std::abs(value) < largest; };
  std::size_t near = 0;
  for (const MaskedField& tile : tiles)
    if (near += std::ranges::count_if(tile.values.GetValues(), isNear); near * ValuesForEachWildOne > total)
      return largest;
  return std::nullopt;
}

/** The largest magnitude inside the masks that is not wild. */
float FindLargestOrdinary(const std::vector<MaskedField>& tiles)
{
  if (const std::optional<float> largest = FindLargestInCompany(tiles))
    return *largest;
  const auto forEachMagnitude = [&](auto visit)
  {
    for (const MaskedField& tile : tiles)
      for (int c = 0; c < tile.values.GetNumberOfComponents(); ++c)
      {
        const std::span values(tile.values.GetComponent(c), tile.values.GetGrid().GetNumberOfVoxels());
        for (Index i = 0; i < std::ssize(values); ++i)
          if (values[i] != 0 && tile.IsInside(i))
            visit(std::abs(values[i]));
      }
  };
  // One bin for each power of two.
  struct Bin
  {
    std::size_t count = 0;
    float least = std::numeric_limits<float>::max();
    float most = 0;
  };
  std::vector<Bin> bins(256);
  std::size_t total = 0;
  forEachMagnitude(
      [&](float magnitude)
      {
        Bin& bin = bins[std::bit_cast<std::uint32_t>(magnitude) >> 23U];
        bin = {bin.count + 1, std::min(bin.least, magnitude), std::max(bin.most, magnitude)};
        ++total;
      });
  std::erase_if(bins, [](const Bin& bin) { return bin.count == 0; });
  if (bins.empty())
    return 0;

  float largest = bins.back().most;
  std::size_t above = 0;
  for (std::size_t n = bins.size() - 1; n > 0 && above * ValuesForEachWildOne <= total; --n)
  {
    const float gap = bins[n].least / bins[n - 1].most;
    if (n + 1 == bins.size() && n > 1 && bins[n].least == bins[n].most && gap > FillGap)
      total -= bins[n].count;
    else
      above += bins[n].count;
    if (gap > WildGap && above * ValuesForEachWildOne <= total)
      largest = bins[n - 1].most;
  }
  return largest;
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

  for (auto& entry : kept)
    tiles.push_back(std::move(entry.second));
  largest = tiles.empty() ? constant : FindLargestOrdinary(tiles);
  for (MaskedField& tile : tiles)
    tile.Exclude([limit = static_cast<float>(WildGap * largest)](float value) { return std::abs(value) > limit; });
  std::erase_if(tiles, [](const MaskedField& tile) { return !Varies(tile); });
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
