#ifndef hotvICTVRegularizer_h
#define hotvICTVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** The infimal convolution of TV, TV^2, ... up to an order: the least a_1 TV(u_1) + a_2 TV^2(u_2) + ... over the parts
 * that add up to u. They are "order-1", which has the jumps, "order-2", and so on. \sa TVRegularizer */
class ICTVRegularizer final : public detail::StencilRegularizer
{
public:
  /** Throws hotv::Error for an order below 2 or out of range. */
  explicit ICTVRegularizer(int order = 2, ChannelCoupling coupling = ChannelCoupling::Frobenius);

  int GetOrder() const { return m_Order; }
  std::string GetName() const override;
  int GetNumberOfWeights() const override { return m_Order; }
  std::vector<std::string> GetPartNames() const override;

private:
  detail::WeightScheme GetWeightScheme() const override;
  detail::Stencil MakeStencil(const Space& space) const override;

  int m_Order;
};

} // namespace hotv

#endif
