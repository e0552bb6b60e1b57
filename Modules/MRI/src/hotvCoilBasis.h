#ifndef hotvCoilBasis_h
#define hotvCoilBasis_h

#include "hotvKSpace.h"

#include <Eigen/Core>

namespace hotv::detail
{

/** The mean of c c* over the coil vectors c of a field, at the voxels of a mask or, if that is empty, at all. */
Eigen::MatrixXcd GetCoilCovariance(const Field& coils, const Mask& mask = {});

/** Multiplies each coil vector by a matrix. A field without components stays so. */
Field MixCoils(const Eigen::MatrixXcd& matrix, const Field& coils, int threads);

/** The standard deviation of the real part of a sample: from the noise scan, or else from the weakest combinations of
 * the coils in the outer part of k-space. */
double EstimateSampleNoise(const KSpace& scan);

/** From the coils to virtual ones, whose noise is white and has the same mean level. See MRIOptions::virtualCoils. */
Eigen::MatrixXcd ChooseCoilBasis(const KSpace& scan, int count);

/** Takes all fields of the scan to that basis. */
void ChangeCoils(KSpace& scan, const Eigen::MatrixXcd& basis, int threads);

/** Of sensitivities that have been estimated in that basis: gives them the norm one in the original coils. */
void RestoreNorm(Field& sensitivities, const Eigen::MatrixXcd& basis, int threads);

/** At each voxel, the phase factor with which the principal combination of the coils sees it. */
Field GetReferencePhase(const Field& sensitivities);

} // namespace hotv::detail

#endif
