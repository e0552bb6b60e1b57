#ifndef hotvTVRegularizer_h
#define hotvTVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** Total variation of an order k: a |grad^k u|_1 for the weight a, with the Frobenius norm of the full tensor of
 * differences at each voxel. Differences are forward and backward in turn, and divided by the spacing relative to the
 * smallest one, so the weight has the unit of the image's values. Above order 1 it blurs jumps. */
class TVRegularizer final : public detail::StencilRegularizer
{
public:
  TVRegularizer() = default;
  /** Throws hotv::Error for an order out of range, and for a matrix coupling above order 1. */
  explicit TVRegularizer(int order, ChannelCoupling coupling = ChannelCoupling::Frobenius);

  int GetOrder() const { return m_Order; }
  std::string GetName() const override;
  int GetNumberOfWeights() const override { return 1; }

private:
  detail::WeightScheme GetWeightScheme() const override { return {{{m_Order}}}; }
  detail::Stencil MakeStencil(const Space& space) const override;

  int m_Order = 1;
};

} // namespace hotv

#endif
