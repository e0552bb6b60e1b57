#include "hotvTGVRegularizer.h"

#include "hotvError.h"
#include "hotvTGVStencil.h"

namespace hotv
{

TGVRegularizer::TGVRegularizer(int order) : m_Order(order)
{
  if (order < 1 || order > MaximumOrder)
    throw Error("the order of TGV must lie between 1 and " + std::to_string(MaximumOrder) + ", not " +
                std::to_string(order));
}

std::string TGVRegularizer::GetName() const
{
  return "TGV" + std::to_string(m_Order);
}

detail::Stencil TGVRegularizer::MakeStencil(int axes) const
{
  return detail::MakeTGVStencil(axes, m_Order);
}

} // namespace hotv
