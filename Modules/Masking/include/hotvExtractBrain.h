#ifndef hotvExtractBrain_h
#define hotvExtractBrain_h

#include "hotvField.h"

#include <iosfwd>

namespace hotv
{

/** How a model makes its mask when it is given none. */
enum class MaskMethod
{
  Automatic, ///< the brain if the image shows a head, and otherwise the object
  Brain,     ///< by ExtractBrain
  Object     ///< the largest bright body
};

/** "automatic", "brain" or "object". */
std::ostream& operator<<(std::ostream& stream, MaskMethod method);

struct BrainMask
{
  /** An entry for each voxel. It is all zero if nothing bright is as thick as a brain. */
  Mask mask;
  /** Whether a dark skull and a brighter scalp lie around it. If not, it is just a thick and compact body. */
  bool isHead = false;
};

/** Finds a human brain, with its fluid, in the magnitude of a gradient-echo scan or in GetDiffusionBrightness.
 *
 * The spacing is in millimetres, and may be 0.5 to 4 mm. The image may be a slab. Only the first component counts, and
 * values that are not finite count as dark. docs/masks.md has the method. Throws hotv::Error unless the image has
 * values on at most three axes. */
BrainMask ExtractBrain(const Field& magnitude, int threads = 0);

/** The geometric mean of the mean unweighted and the mean weighted signal, which shows fluid and tissue about equally
 * bright. The signals have a component for each b-value. Values that are not finite are left out. */
Field GetDiffusionBrightness(const Field& signals, const std::vector<double>& bValues);

namespace detail
{

/** Up to this b-value, in s/mm^2, a volume counts as unweighted. */
inline constexpr double LowB = 100;

/** An upper estimate of the bytes that ExtractBrain takes beside its input. */
Index EstimateBrainMemory(const Grid& grid);

} // namespace detail

} // namespace hotv

#endif
