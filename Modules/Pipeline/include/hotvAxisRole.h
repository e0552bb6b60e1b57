#ifndef hotvAxisRole_h
#define hotvAxisRole_h

#include <iosfwd>

namespace hotv
{

/** What an axis of an image means to a regulariser. */
enum class AxisRole
{
  Space,    ///< differences are taken along it, divided by its spacing
  Time,     ///< differences are taken along it; one step counts as much as the finest step in space
  Channels, ///< its positions are channels of one voxel, which share their edges
  Separate  ///< its positions are images of their own, with the same weights
};

std::ostream& operator<<(std::ostream& stream, AxisRole role);

} // namespace hotv

#endif
