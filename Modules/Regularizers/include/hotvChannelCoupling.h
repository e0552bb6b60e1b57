#ifndef hotvChannelCoupling_h
#define hotvChannelCoupling_h

#include <iosfwd>

namespace hotv
{

/** The norm of the matrix that the derivatives of a voxel's channels form. The last two act on the first-order terms,
 * and leave the others with the Frobenius norm. With one channel, all are the same. */
enum class ChannelCoupling
{
  Separate,  ///< each channel by itself
  Frobenius, ///< edges are cheaper where they coincide
  Nuclear,   ///< the sum of the singular values: and cheaper still if they are parallel
  Spectral   ///< the largest singular value: an edge in one channel frees the others
};

/** "separate", "frobenius", "nuclear" or "spectral". */
std::ostream& operator<<(std::ostream& stream, ChannelCoupling coupling);

} // namespace hotv

#endif
