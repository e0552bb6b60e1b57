#ifndef hotvPhantomOptions_h
#define hotvPhantomOptions_h

#include "hotvGrid.h"

#include <optional>
#include <vector>

namespace hotv
{

/** The grid and the noise of a phantom. What is left empty is as the phantom usually has it. */
struct PhantomOptions
{
  /** Two or three numbers of voxels. For the study "cine", the third counts the frames. */
  std::vector<Index> size = {};
  /** In millimetres: one number for all axes, or one for each. By default a head has its real size. */
  std::vector<double> spacing = {};
  /** The standard deviation of the noise. By default an image has none, and a study has a realistic level. For counts,
   * it is a factor on their noise. */
  std::optional<double> noiseLevel = {};
  /** The same seed gives the same noise on every machine. */
  std::uint64_t seed = 1;

  bool operator==(const PhantomOptions&) const = default;
};

} // namespace hotv

#endif
