#ifndef hotvVoxelRuns_h
#define hotvVoxelRuns_h

#include "hotvField.h"

#include <span>

namespace hotv::detail
{

/** The voxels [begin, end) of a flat array. */
struct VoxelRun
{
  Index begin;
  Index end;
};

/** A mask as the runs of its voxels, plane by plane. */
class VoxelRuns
{
public:
  VoxelRuns() = default;
  VoxelRuns(const Mask& mask, const Grid& grid);

  std::span<const VoxelRun> InPlane(Index z) const { return m_Planes[z]; }

private:
  std::vector<std::vector<VoxelRun>> m_Planes;
};

} // namespace hotv::detail

#endif
