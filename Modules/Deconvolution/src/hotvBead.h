#ifndef hotvBead_h
#define hotvBead_h

#include "hotvField.h"

#include <optional>

// The steps of hotv::PreparePSF.

namespace hotv::detail
{

/** The centre of mass of what lies above half the largest value, in voxels. */
std::array<double, MaximumAxes> LocatePeak(const Field& values);

/** What surrounds a bead in its picture. */
struct Surroundings
{
  double background = 0;
  double noise = 0; ///< its standard deviation
};

/** Absent unless a good part of the picture has one value but for noise, and nothing lies far below that. */
std::optional<Surroundings> FindSurroundings(const Field& bead);

/** For a picture without its background. Smooths what is fainter than the noise, and clears what is not joined to the
 * peak by light that stands out of it. */
void IsolateBead(Field& bead, double noise);

/** Samples one axis at `place` and at whole multiples of `step` from it, both in voxels. A longer step averages what it
 * spans. Returns the new voxel of that place. */
Index ResampleAxis(Field& values, int axis, double place, double step);

} // namespace hotv::detail

#endif
