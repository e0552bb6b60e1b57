#ifndef hotvDenoiseOnManifold_h
#define hotvDenoiseOnManifold_h

#include "hotvDenoise.h"

namespace hotv
{

enum class Manifold
{
  Circle, ///< angles in radians, from -pi to pi or from 0 to 2 pi
  Sphere, ///< unit vectors of three components
  SPD     ///< positive definite tensors (xx, xy, xz, yy, yz, zz) under the affine-invariant metric
};

/** "circle", "sphere" or "spd". */
std::ostream& operator<<(std::ostream& stream, Manifold manifold);

/** A minimiser of
 *
 *     sum of  distance(u, f)^2 / 2  +  R(u),
 *
 * where R is TV or second-order TGV with geodesics for differences, and Schild's ladder to compare slopes at
 * neighbouring points. Where the manifold is flat, that is hotv::Denoise. Weights and the noise level are distances on
 * the manifold. Zero vectors and tensors pass through like masked voxels. Throws hotv::Error for other regularisers,
 * noise models, bounds and data weights, and for values off the manifold. */
ModelResult DenoiseOnManifold(const MaskedField& image, Manifold manifold, const ModelOptions& options = {});

namespace detail
{

/** The choices for a whole image: those of plain denoising, for tiles that are flattened. */
class ManifoldPlan
{
public:
  ManifoldPlan(Manifold manifold, const Grid& grid, const ImageSample::Reader& read,
               const std::array<bool, MaximumAxes>& isSeparate, const ModelOptions& options);

  const DenoisingPlan& GetFlat() const { return *m_Flat; }
  Index EstimateMemory(const Grid& piece) const;
  /** As DenoisingPlan::Apply. */
  Summary Apply(MaskedField& image, const SolverOptions& solver) const;

private:
  Manifold m_Manifold;
  std::optional<DenoisingPlan> m_Flat;
  bool m_StartsAtZero = false; ///< of angles
};

} // namespace detail

} // namespace hotv

#endif
