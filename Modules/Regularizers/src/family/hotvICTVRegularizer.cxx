#include "hotvICTVRegularizer.h"

#include "stencil/hotvTVStencil.h"

namespace hotv
{

ICTVRegularizer::ICTVRegularizer(int order, ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_Order(CheckOrder("ICTV", order, 2))
{
}

std::string ICTVRegularizer::GetName() const
{
  return "ICTV" + std::to_string(m_Order);
}

std::vector<std::string> ICTVRegularizer::GetPartNames() const
{
  std::vector<std::string> names;
  for (int order = 1; order <= m_Order; ++order)
    names.push_back("order-" + std::to_string(order));
  return names;
}

detail::WeightScheme ICTVRegularizer::GetWeightScheme() const
{
  // The search starts near plain TV, where little has to drift from part to part.
  detail::WeightScheme scheme = detail::WeightScheme::MakeChain(m_Order);
  for (detail::WeightScheme::Role& role : scheme.roles)
    role.first = 2.5;
  return scheme;
}

detail::Stencil ICTVRegularizer::MakeStencil(const Space& space) const
{
  detail::Stencil stencil;
  stencil.primals.resize(1);
  detail::Combination rest{{0}};
  for (int part = 1; part < m_Order; ++part)
  {
    stencil.primals.push_back({part});
    stencil.parts.push_back(part);
    rest.push_back({part, -1});
  }
  for (int part = 0; part < m_Order; ++part)
    detail::AppendDerivative(stencil, part == 0 ? rest : detail::Combination{{part}}, space.axes, part + 1, part);
  return stencil;
}

} // namespace hotv
