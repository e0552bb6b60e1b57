#ifndef hotvParallelBeam_h
#define hotvParallelBeam_h

#include "hotvLinearOperator.h"

#include <optional>

namespace hotv
{

/** Parallel rays within each slice. Sinograms have the axes (bin, angle, slice), and a bin is as wide as a voxel. The
 * axis of rotation runs through the middle of the slices. At the angle t, the voxel that lies (x, y) voxels from it
 * falls on the bin  center + x cos t + y sin t. */
struct ParallelBeam
{
  /** In degrees and in any order. If empty, they are spread evenly from 0 up to, but without, 180. */
  std::vector<double> angles = {};
  /** The bin on the axis of rotation, counted from 0. If absent, a model finds it or takes the middle. */
  std::optional<double> center = {};
  /** The voxels of a slice; 0 for as many as there are bins. */
  std::array<Index, 2> size = {};

  /** The grid of the volume behind such sinograms. */
  Grid GetVolume(const Grid& sinograms) const;
  /** With the angles filled in. Throws hotv::Error unless it suits the sinograms. */
  ParallelBeam Complete(const Grid& sinograms) const;
};

/** Sums along the rays, with a voxel's width as the unit of length, for each channel. A bin receives from each voxel
 * the share of its shadow that it covers (the distance-driven model). The adjoint is exact, and neither takes memory
 * that grows with the angles times the voxels. Throws hotv::Error. */
LinearOperatorPointer MakeProjector(const Grid& sinograms, const ParallelBeam& beam, int channels = 1, int threads = 0);

/** The bin on the axis of rotation: from the path of the centre of mass or, if the object is wider than the detector,
 * from opposite views. Empty if the data tell neither to half a bin. All slices and the first channel count. */
std::optional<double> FindCenterOfRotation(const Field& sinograms, const std::vector<double>& angles);

} // namespace hotv

#endif
