#include "hotvTVRegularizer.h"

#include "stencil/hotvTVStencil.h"

namespace hotv
{

TVRegularizer::TVRegularizer(int order, ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_Order(CheckOrder("TV", order))
{
  if (order > 1)
    RefuseMatrixCouplings("higher-order TV");
}

std::string TVRegularizer::GetName() const
{
  return m_Order == 1 ? "TV" : "TV" + std::to_string(m_Order);
}

detail::Stencil TVRegularizer::MakeStencil(const Space& space) const
{
  return detail::MakeTVStencil(space.axes, m_Order);
}

} // namespace hotv
