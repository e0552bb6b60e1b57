#include "detail/hotvMorphology.h"

#include <cstring>
#include <limits>

namespace hotv::detail
{
namespace
{

Mask Invert(Mask mask)
{
  for (std::uint8_t& value : mask)
    value = value == 0 ? 1 : 0;
  return mask;
}

/** The first one from `begin` on, or `end`. */
Index FindOne(const Mask& mask, Index begin, Index end)
{
  const void* found = std::memchr(mask.data() + begin, 1, end - begin);
  return found != nullptr ? static_cast<const std::uint8_t*>(found) - mask.data() : end;
}

Index SkipOnes(const Mask& mask, Index begin, Index end)
{
  constexpr std::array<std::uint8_t, 8> ones{1, 1, 1, 1, 1, 1, 1, 1};
  while (begin + std::ssize(ones) <= end && std::memcmp(mask.data() + begin, ones.data(), ones.size()) == 0)
    begin += std::ssize(ones);
  while (begin < end && mask[begin] == 1)
    ++begin;
  return begin;
}

/** Changes the piece of ones around a seed to `mark`, run by run, and returns its size. */
Index Flood(Mask& mask, const Grid& grid, Index seed, std::uint8_t mark)
{
  Index count = 0;
  std::vector<Index> seeds{seed};
  while (!seeds.empty())
  {
    Index begin = seeds.back();
    seeds.pop_back();
    if (mask[begin] != 1)
      continue;
    const Coordinates at = grid.ToCoordinates(begin);
    const Index row = begin - at[0];
    Index end = begin;
    while (begin > row && mask[begin - 1] == 1)
      --begin;
    end = SkipOnes(mask, end, row + grid.size[0]);
    std::fill(mask.begin() + begin, mask.begin() + end, mark);
    count += end - begin;
    for (int a = 1; a < MaximumAxes; ++a)
      for (const Index side : {-1, 1})
        if (const Index shift = side * grid.GetStride(a); at[a] + side >= 0 && at[a] + side < grid.size[a])
          for (Index i = FindOne(mask, begin + shift, end + shift); i < end + shift;
               i = FindOne(mask, SkipOnes(mask, i, end + shift), end + shift))
            seeds.push_back(i);
  }
  return count;
}

} // namespace

Mask Erode(Mask mask, const Grid& grid, double distance)
{
  const Index voxels = grid.GetNumberOfVoxels();
  Buffer buffer(voxels);
  float* away = buffer.data();
  for (Index i = 0; i < voxels; ++i)
    away[i] = mask[i] != 0 ? std::numeric_limits<float>::infinity() : 0;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    const Index stride = grid.GetStride(a);
    const Index length = stride * grid.size[a];
    const auto step = static_cast<float>(grid.spacing[a]);
    for (float* block = away; step <= distance * 1.001 && block != away + voxels; block += length)
    {
      for (Index i = stride; i < length; ++i)
        block[i] = std::min(block[i], block[i - stride] + step);
      for (Index i = length - stride; i-- > 0;)
        block[i] = std::min(block[i], block[i + stride] + step);
    }
  }
  for (Index i = 0; i < voxels; ++i)
    mask[i] = away[i] > distance * 1.001 ? 1 : 0;
  return mask;
}

Mask Dilate(Mask mask, const Grid& grid, double distance)
{
  return Invert(Erode(Invert(std::move(mask)), grid, distance));
}

Mask KeepLargestPiece(const Mask& mask, const Grid& grid)
{
  Mask work = mask;
  std::pair<Index, Index> largest; // size and seed
  for (Index i = FindOne(work, 0, std::ssize(work)); i < std::ssize(work); i = FindOne(work, i, std::ssize(work)))
    largest = std::max(largest, {Flood(work, grid, i, 0), i});
  work = mask;
  Flood(work, grid, largest.second, 2);
  for (std::uint8_t& value : work)
    value /= 2;
  return work;
}

Mask FillCavities(Mask mask, const Grid& grid)
{
  mask = Invert(std::move(mask));
  for (int a = 0; a < MaximumAxes; ++a)
  {
    Coordinates face = grid.size;
    face[a] = grid.size[a] > 1 ? 1 : 0;
    ForEachVoxel(face,
                 [&](const Coordinates& at)
                 {
                   const Index near = grid.ToOffset(at);
                   for (const Index i : {near, near + (grid.size[a] - 1) * grid.GetStride(a)})
                     if (mask[i] == 1)
                       Flood(mask, grid, i, 2);
                 });
  }
  for (std::uint8_t& value : mask)
    value = value != 2 ? 1 : 0;
  return mask;
}

Mask FillSpecks(Mask mask, const Grid& grid, double volume)
{
  const double most = volume / (grid.spacing[0] * grid.spacing[1] * grid.spacing[2]);
  Mask unseen = Invert(mask);
  mask = unseen;
  for (Index i = FindOne(unseen, 0, std::ssize(mask)); i < std::ssize(mask); i = FindOne(unseen, i, std::ssize(mask)))
    if (static_cast<double>(Flood(unseen, grid, i, 0)) <= most)
      Flood(mask, grid, i, 0);
  return Invert(std::move(mask));
}

Mask ExtractBody(const Mask& mask, const Grid& grid, double distance)
{
  Mask body = KeepLargestPiece(Erode(mask, grid, distance), grid);
  if (10 * std::ranges::count(body, 1) < std::ranges::count(mask, 1))
    return FillCavities(KeepLargestPiece(mask, grid), grid);
  // A little farther than it was eroded, which gives the corners back.
  body = Dilate(std::move(body), grid, 1.5 * distance);
  std::ranges::transform(body, mask, body.begin(), std::bit_and<>());
  return FillCavities(KeepLargestPiece(body, grid), grid);
}

std::optional<Box> GetBoundingBox(const Mask& mask, const Grid& grid)
{
  Coordinates first = grid.size;
  Coordinates last{-1, -1, -1, -1};
  ForEachRow(grid.size,
             [&](const Coordinates& at)
             {
               const std::uint8_t* row = mask.data() + grid.ToOffset(at);
               Index begin = 0;
               Index end = grid.size[0];
               while (begin < end && row[begin] == 0)
                 ++begin;
               while (begin < end && row[end - 1] == 0)
                 --end;
               for (int a = 0; a < MaximumAxes && begin < end; ++a)
               {
                 first[a] = std::min(first[a], a == 0 ? begin : at[a]);
                 last[a] = std::max(last[a], a == 0 ? end - 1 : at[a]);
               }
             });
  if (last[0] < 0)
    return std::nullopt;
  Box box{first};
  for (int a = 0; a < MaximumAxes; ++a)
    box.size[a] = last[a] - first[a] + 1;
  return box;
}

void CopyBox(const Mask& source, const Grid& sourceGrid, const Box& box, Mask& target, const Grid& targetGrid,
             const Coordinates& targetStart)
{
  ForEachRow(box.size,
             [&](const Coordinates& row)
             {
               std::copy_n(source.begin() + sourceGrid.ToOffset(Add(box.start, row)), box.size[0],
                           target.begin() + targetGrid.ToOffset(Add(targetStart, row)));
             });
}

} // namespace hotv::detail
