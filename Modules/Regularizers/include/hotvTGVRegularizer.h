#ifndef hotvTGVRegularizer_h
#define hotvTGVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** Total generalised variation. For order 2 and weights (a, b),
 *
 *     TGV(u) = min over w of  a |grad u - w|_1 + b |E w|_1,
 *
 * with E the symmetrised gradient; a and b are alpha_1 and alpha_0 of Bredies and Holler. Each further order replaces
 * the last term by such a pair, and order 1 is TV. Differences are divided by the spacing relative to the smallest one,
 * so weights have the unit of the image's values. */
class TGVRegularizer final : public detail::StencilRegularizer
{
public:
  static constexpr int MaximumOrder = HighestOrder;

  /** Throws hotv::Error for an order below 1 or above MaximumOrder. */
  explicit TGVRegularizer(int order = 2, ChannelCoupling coupling = ChannelCoupling::Frobenius);

  int GetOrder() const { return m_Order; }
  std::string GetName() const override;
  int GetNumberOfWeights() const override { return m_Order; }

private:
  detail::Stencil MakeStencil(const Space& space) const override;

  int m_Order;
};

} // namespace hotv

#endif
