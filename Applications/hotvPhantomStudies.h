#ifndef hotvPhantomStudies_h
#define hotvPhantomStudies_h

#include "detail/hotvImageHeader.h"
#include "hotvField.h"

namespace hotv::app
{

/** One file of a simulated study. */
struct StudyImage
{
  std::string name;
  Field volumes;
  std::optional<Acquisition> acquisition = {};
  /** Whether its components are complex coils, for a .cfl file, and not volumes. */
  bool isRaw = false;
};

/** A head at 3 T with three echoes: `phase` and `magnitude`, and the `truth` in ppm within its `mask`. The phase has
 * the field of the air around the head, and a coil's offset. The brain's signal is about 100. */
std::vector<StudyImage> SimulateGradientEchoes(const Grid& grid, double sigma, std::uint64_t seed);

/** A head with one unweighted volume and 20 directions at b = 1000: the `dwi` with Rician noise, and the true `fa`
 * within its `mask`. The white matter's unweighted signal is 100. */
std::vector<StudyImage> SimulateDiffusion(const Grid& grid, double sigma, std::uint64_t seed);

/** One slice of the head through eight coils: `kspace` with a quarter of its lines, its `sensitivities`, and the
 * `truth`. With frames, a cavity beats, the lesion takes up contrast, and each frame has an eighth of the lines. */
std::vector<StudyImage> SimulateKSpace(const Grid& grid, double sigma, std::uint64_t seed);

} // namespace hotv::app

#endif
