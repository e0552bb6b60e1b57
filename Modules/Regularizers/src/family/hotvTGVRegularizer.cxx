#include "hotvTGVRegularizer.h"

#include "stencil/hotvTGVStencil.h"

namespace hotv
{

TGVRegularizer::TGVRegularizer(int order, ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_Order(CheckOrder("TGV", order))
{
}

std::string TGVRegularizer::GetName() const
{
  return "TGV" + std::to_string(m_Order);
}

detail::Stencil TGVRegularizer::MakeStencil(const Space& space) const
{
  return detail::MakeTGVStencil(space.axes, m_Order);
}

} // namespace hotv
