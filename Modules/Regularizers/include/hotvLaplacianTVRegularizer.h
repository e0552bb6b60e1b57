#ifndef hotvLaplacianTVRegularizer_h
#define hotvLaplacianTVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** The weight times |Laplace u|_1, at the voxels that have all their neighbours. Harmonic functions cost nothing. */
class LaplacianTVRegularizer final : public detail::StencilRegularizer
{
public:
  /** Throws hotv::Error for a matrix coupling. */
  explicit LaplacianTVRegularizer(ChannelCoupling coupling = ChannelCoupling::Frobenius);

  std::string GetName() const override { return "Laplacian TV"; }
  int GetNumberOfWeights() const override { return 1; }

private:
  detail::WeightScheme GetWeightScheme() const override { return {{{2}}}; }
  detail::Stencil MakeStencil(const Space& space) const override;
};

} // namespace hotv

#endif
