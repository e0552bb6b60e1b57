#ifndef hotvTVSumRegularizer_h
#define hotvTVSumRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** a_1 TV(u) + a_2 TV^2(u) + ... up to an order, with one weight for each. \sa TVRegularizer */
class TVSumRegularizer final : public detail::StencilRegularizer
{
public:
  /** Throws hotv::Error for an order out of range. */
  explicit TVSumRegularizer(int order = 2, ChannelCoupling coupling = ChannelCoupling::Frobenius);

  int GetOrder() const { return m_Order; }
  std::string GetName() const override;
  int GetNumberOfWeights() const override { return m_Order; }

private:
  detail::WeightScheme GetWeightScheme() const override;
  detail::Stencil MakeStencil(const Space& space) const override;

  int m_Order;
};

} // namespace hotv

#endif
