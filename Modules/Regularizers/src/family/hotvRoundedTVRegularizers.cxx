#include "hotvRoundedTVRegularizers.h"

#include "hotvError.h"
#include "stencil/hotvTVStencil.h"

#include <cmath>

namespace hotv::detail
{

RoundedTVRegularizer::RoundedTVRegularizer(bool isHuber, double epsilon, ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_IsHuber(isHuber), m_Epsilon(epsilon)
{
  if (!(std::isfinite(epsilon) && epsilon >= 0))
    throw Error("epsilon must be a positive number");
  RefuseMatrixCouplings("Huber and smooth TV");
}

std::map<std::string, std::vector<double>> RoundedTVRegularizer::GetParameters() const
{
  if (m_Epsilon == 0)
    return {};
  return {{"epsilon", {m_Epsilon}}};
}

RegularizerPointer RoundedTVRegularizer::Complete(const ParameterSample& sample) const
{
  if (m_Epsilon > 0)
    return nullptr;
  // About the size of the steps in TV's staircases. The smooth norm is round farther out.
  if (m_IsHuber)
    return std::make_shared<HuberTVRegularizer>(0.15 * sample.noiseLevel, GetCoupling());
  return std::make_shared<SmoothTVRegularizer>(0.1 * sample.noiseLevel, GetCoupling());
}

Stencil RoundedTVRegularizer::MakeStencil(const Space& space) const
{
  Stencil stencil = MakeTVStencil(space.axes, 1);
  if (m_Epsilon > 0)
    stencil.norms.push_back({m_IsHuber ? Norm::Shape::Huber : Norm::Shape::Smooth, m_Epsilon});
  return stencil;
}

} // namespace hotv::detail
