#include "hotvVoxelRuns.h"

#include <algorithm>

namespace hotv::detail
{

VoxelRuns::VoxelRuns(const Mask& mask, const Grid& grid) : m_Planes(grid.size[2])
{
  const Index plane = grid.GetStride(2);
  for (Index z = 0; z < grid.size[2]; ++z)
  {
    const auto last = mask.begin() + (z + 1) * plane;
    for (auto begin = std::find_if(last - plane, last, std::identity()); begin != last;)
    {
      const auto end = std::find(begin, last, 0);
      m_Planes[z].push_back({begin - mask.begin(), end - mask.begin()});
      begin = std::find_if(end, last, std::identity());
    }
  }
}

} // namespace hotv::detail
