#ifndef hotvExistence_h
#define hotvExistence_h

#include "hotvField.h"
#include "hotvStencil.h"

#include <cstdint>
#include <vector>

namespace hotv::detail
{

/** Where the dual components of a stencil exist, as one bit a component for each voxel. Rows that no mask cuts share a
 * few patterns, which stay in cache. */
class Existence
{
public:
  static constexpr int MaximumComponents = 32;

  /** If there are fewer components, this bit is set at the first voxel of each vector in which all of them exist. */
  static constexpr std::uint32_t Complete = 1U << (MaximumComponents - 1);

  /** Rows are padded with zeros to `width`. Vectors have so many lanes; with none, no bit says Complete. */
  Existence(std::span<const Footprint> footprints, const Grid& grid, const Mask* mask, Index width, Index lanes = 0);

  const std::uint32_t* GetRow(Index row) const { return m_Patterns.data() + m_RowStarts[row]; }
  /** Brings into cache what GetRow looks up. */
  void Fetch(Index row) const { __builtin_prefetch(&m_RowStarts[row]); }

private:
  std::vector<std::uint32_t> m_Patterns;
  std::vector<Index> m_RowStarts;
};

} // namespace hotv::detail

#endif
