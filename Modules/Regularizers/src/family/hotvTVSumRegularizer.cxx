#include "hotvTVSumRegularizer.h"

#include "stencil/hotvTVStencil.h"

namespace hotv
{

TVSumRegularizer::TVSumRegularizer(int order, ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_Order(CheckOrder("a sum of TV", order))
{
}

std::string TVSumRegularizer::GetName() const
{
  return "TV sum to order " + std::to_string(m_Order);
}

detail::WeightScheme TVSumRegularizer::GetWeightScheme() const
{
  detail::WeightScheme scheme = detail::WeightScheme::MakeChain(m_Order);
  scheme.isSum = true;
  for (detail::WeightScheme::Role& role : scheme.roles)
    role = {role.order, role.parent, 0.5, 1 / role.most};
  return scheme;
}

detail::Stencil TVSumRegularizer::MakeStencil(const Space& space) const
{
  detail::Stencil stencil = detail::MakeTVStencil(space.axes, 1);
  for (int order = 2; order <= m_Order; ++order)
    detail::AppendDerivative(stencil, {{0}}, space.axes, order, order - 1);
  return stencil;
}

} // namespace hotv
