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

/** To coils in which the noise scan is white, and has the same mean level; without a usable one, the identity. */
Eigen::MatrixXcd FindWhitening(const KSpace& scan);

/** From the coils to virtual ones, whose noise is white and has the same mean level. See MRIOptions::virtualCoils. */
Eigen::MatrixXcd ChooseCoilBasis(const KSpace& scan, int count);

/** Takes all fields of the scan to that basis. */
void ChangeCoils(KSpace& scan, const Eigen::MatrixXcd& basis, int threads);

/** Where the samples do not couple the image's columns, each column can have virtual coils of its own, and needs fewer
 * (Zhang et al., 2013). The values are rows as long as those of the sensitivities. Both keep as many coils as hold all
 * but 0.01 % of the sensitivities' power. */
void CompressColumns(Field& sensitivities, Field& values, int threads);

/** Back from that basis to the coils of the scan. */
Field RestoreCoils(const Field& coils, const Eigen::MatrixXcd& basis, int threads);

/** Of sensitivities that have been estimated in that basis: gives them the norm one in the original coils. */
void RestoreNorm(Field& sensitivities, const Eigen::MatrixXcd& basis, int threads);

/** At each voxel, the phase factor with which the principal combination of the coils sees it. */
Field GetReferencePhase(const Field& sensitivities);

/** Multiplies each coil and frame by the phase factors of one frame, or by their conjugates. */
void TurnCoils(Field& coils, const Field& phase, bool isReversed = false);

} // namespace hotv::detail

#endif
