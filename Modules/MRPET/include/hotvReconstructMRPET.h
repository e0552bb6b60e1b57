#ifndef hotvReconstructMRPET_h
#define hotvReconstructMRPET_h

#include "hotvKSpace.h"
#include "hotvReconstructTomography.h"

namespace hotv
{

struct MRPETResult
{
  Field activity;
  Field mr; ///< real and imaginary
  Summary summary;
};

/** The PET activity p >= 0 and the complex MR image u, on the MR image's grid, that minimise
 *
 *     KL(factors * P(psf * p) + background, counts)  +  m |encoding(u) - samples|^2 / 2  +  R(p, u / s).
 *
 * R is by default second-order TGV under the nuclear norm, which favours parallel edges and forces none. The summary's
 * "channel_scales" and "channel_weights" hold s and m after those of PET. The k-space is one slice or one volume, whose
 * voxels are square within a slice. The sinograms have its slices, and bins as wide as its voxels; their own spacing is
 * not used. The centre is the middle bin unless it is given. Throws hotv::Error for unusable input. */
MRPETResult ReconstructMRPET(KSpace scan, Sinograms sinograms, const ParallelBeam& beam,
                             const TomographyOptions& options = {});

namespace detail
{

Index EstimateMRPETMemory(const Grid& image, const Grid& samples, int coils, const Grid& sinograms,
                          const TomographyOptions& options);

} // namespace detail

} // namespace hotv

#endif
