#include "hotvExistence.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** The voxels at one offset from those of a row, and the components that need them. */
using Needs = std::map<Coordinates, std::uint32_t>;

/** Clears the bits of components that reach outside the grid or, if there is one, the mask. */
void ClearMissing(const Needs& needs, const Grid& grid, const Coordinates& rowStart, const Mask* mask,
                  std::uint32_t* bits)
{
  const Index length = grid.size[0];
  for (const auto& [offset, components] : needs)
  {
    const Coordinates there = Add(rowStart, {0, offset[1], offset[2], offset[3]});
    const Index begin = grid.Contains(there) ? std::clamp<Index>(-offset[0], 0, length) : length;
    const Index end = std::clamp<Index>(length - offset[0], begin, length);
    const std::uint32_t others = ~components;
    for (Index x = 0; x < begin; ++x)
      bits[x] &= others;
    for (Index x = end; x < length; ++x)
      bits[x] &= others;
    if (mask != nullptr && begin < end)
    {
      const std::uint8_t* inside = mask->data() + grid.ToOffset(there);
      const Index shift = offset[0];
      for (Index x = begin; x < end; ++x)
        bits[x] &= inside[x + shift] != 0 ? ~0U : others;
    }
  }
}

} // namespace

Existence::Existence(std::span<const Footprint> footprints, const Grid& grid, const Mask* mask, Index width,
                     Index lanes)
    : m_Patterns(width, 0), m_RowStarts(grid.GetNumberOfRows())
{
  Needs needs;
  std::uint32_t all = 0;
  for (std::size_t dual = 0; dual < footprints.size(); ++dual)
  {
    all |= 1U << dual;
    for (const Coordinates& offset : footprints[dual])
      needs[offset] |= 1U << dual;
  }
  if (mask != nullptr && mask->empty())
    mask = nullptr;
  if (mask != nullptr)
    m_Patterns.reserve(width * (grid.GetNumberOfRows() + 1024)); // untouched pages cost nothing; growing would copy

  std::vector<std::uint32_t> bits(width);
  const auto compute = [&](const Coordinates& rowStart, const Mask* within)
  {
    std::fill_n(bits.begin(), grid.size[0], all);
    ClearMissing(needs, grid, rowStart, within, bits.data());
    for (Index x = 0; lanes > 0 && (all & Complete) == 0 && x < width; x += lanes)
      bits[x] |= std::reduce(&bits[x], &bits[x] + lanes, all, std::bit_and<>()) == all ? Complete : 0;
  };
  const auto store = [&]
  {
    m_Patterns.insert(m_Patterns.end(), bits.begin(), bits.end());
    return static_cast<Index>(m_Patterns.size()) - width;
  };
  const auto equals = [&](Index start) { return std::equal(bits.begin(), bits.end(), m_Patterns.begin() + start); };

  // Without a mask, a row's pattern depends only on its distances from the borders, as far as footprints reach.
  Index reach = 0;
  for (const auto& need : needs)
    for (const Index distance : need.first)
      reach = std::max(reach, std::abs(distance));
  std::map<Coordinates, Index> unmasked;
  for (Index row = 0; row < grid.GetNumberOfRows(); ++row)
  {
    const Coordinates rowStart = grid.ToCoordinates(row * grid.size[0]);
    Coordinates place{};
    for (int a = 1; a < MaximumAxes; ++a)
      place[a] = grid.size[a] - rowStart[a] <= reach ? rowStart[a] - grid.size[a] : std::min(rowStart[a], reach);
    const auto [entry, isNew] = unmasked.try_emplace(place);
    if (isNew)
    {
      compute(rowStart, nullptr);
      entry->second = store();
    }
    m_RowStarts[row] = entry->second;
    if (mask != nullptr)
    {
      compute(rowStart, mask);
      if (!equals(entry->second))
        m_RowStarts[row] = equals(0) ? 0 : store();
    }
  }
}

} // namespace hotv::detail
