#ifndef hotvPhantomStudies_h
#define hotvPhantomStudies_h

#include "detail/hotvImageHeader.h"
#include "detail/hotvPhantomShapes.h"
#include "detail/hotvRandom.h"
#include "hotvField.h"
#include "hotvLinearOperator.h"

#include <functional>

namespace hotv::detail
{

/** One file of a simulated study. */
struct StudyImage
{
  std::string name;
  Field volumes;
  std::optional<Acquisition> acquisition = {};
  /** Whether its components are complex coils, for a .cfl file, and not volumes. */
  bool isRaw = false;
  /** If given, the slices are projections, for an MRC file with its .rawtlt. */
  std::vector<double> angles = {};
};

/** Makes the forward operators that raw data are simulated with. They belong to the models, which stand on their own.
 */
struct Scanner
{
  /** To the samples whose first component is not zero, through these coils; see MakeEncodingOperator. */
  std::function<LinearOperatorPointer(const Field& samples, const Field& sensitivities)> makeEncoding;
  /** From slices of this size, at these degrees; see MakeProjector. */
  std::function<LinearOperatorPointer(const Grid& sinograms, const std::vector<double>& angles,
                                      const std::array<Index, 2>& size)>
      makeProjector;
};

/** The mean over eight places in each voxel. */
Field SampleShape(const Grid& grid, const std::function<double(const Place&)>& shape);

/** `kspace` and its `sensitivities`: eight coils, the central lines, and every so many-th other. */
std::vector<StudyImage> AcquireKSpace(const Scanner& scanner, const Field& truth, Index acceleration, double sigma,
                                      Random& random);

/** A head at 3 T with three echoes: `phase` and `magnitude`, and the `truth` in ppm within its `mask`. The phase has
 * the field of the air around the head, and a coil's offset. The brain's signal is about 100. */
std::vector<StudyImage> SimulateGradientEchoes(const Grid& grid, double sigma, std::uint64_t seed);

/** A head with one unweighted volume and 20 directions at b = 1000: the `dwi` with Rician noise, and the true `fa`
 * within its `mask`. The white matter's unweighted signal is 100. */
std::vector<StudyImage> SimulateDiffusion(const Grid& grid, double sigma, std::uint64_t seed);

/** One slice of the head through eight coils: `kspace` with a quarter of its lines, its `sensitivities`, and the
 * `truth`. With frames, a cavity beats, the lesion takes up contrast, and each frame has an eighth of the lines. */
std::vector<StudyImage> SimulateKSpace(const Scanner& scanner, const Grid& grid, double sigma, std::uint64_t seed);

// For counts, sigma scales the noise: the dose is divided by its square, and 0 gives the means.

/** A needle of an alloy from 36 angles: `haadf` and the EDX maps `al`, `si` and `yb`, each with its `truth_`. */
std::vector<StudyImage> SimulateTiltSeries(const Scanner& scanner, const Grid& grid, double sigma, std::uint64_t seed);

/** A slab of the head in a scanner of 4.5 mm resolution: `counts` with their four corrections, `kspace`, `truth_pet`
 * and `truth_mr`. `lesions` is 1 in one that only PET has, and -1 in one that only MR has. */
std::vector<StudyImage> SimulateMRPET(const Scanner& scanner, const Grid& grid, double sigma, std::uint64_t seed);

} // namespace hotv::detail

#endif
