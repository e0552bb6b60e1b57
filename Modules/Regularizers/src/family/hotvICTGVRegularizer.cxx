#include "hotvICTGVRegularizer.h"

#include "hotvError.h"
#include "stencil/hotvTGVStencil.h"

#include <cmath>

namespace hotv
{

ICTGVRegularizer::ICTGVRegularizer(const std::array<double, 2>& timeRatios, int timeAxis, ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_TimeRatios(timeRatios), m_TimeAxis(timeAxis)
{
  if (!(std::isfinite(timeRatios[0]) && timeRatios[0] > timeRatios[1] && timeRatios[1] > 0))
    throw Error("the time ratios must be positive, and the slow part's the larger");
  if (timeAxis < LastAxis || timeAxis >= MaximumAxes)
    throw Error("an image has no axis " + std::to_string(timeAxis));
}

std::map<std::string, std::vector<double>> ICTGVRegularizer::GetParameters() const
{
  return {{"time_ratios", {m_TimeRatios.begin(), m_TimeRatios.end()}}};
}

detail::WeightScheme ICTGVRegularizer::GetWeightScheme() const
{
  return detail::WeightScheme::MakePair();
}

detail::Stencil ICTGVRegularizer::MakeStencil(const Space& space) const
{
  AxisVector isTime{};
  if (m_TimeAxis == LastAxis)
    isTime[space.axes - 1] = 1;
  else if (space.grid.size[m_TimeAxis] > 1)
  {
    isTime[m_TimeAxis] = 1;
    isTime = space.Normalize(isTime);
  }
  else
    throw Error("ICTGV needs several frames along axis " + std::to_string(m_TimeAxis + 1) + ", as its time");

  std::vector<detail::Gradient> gradients;
  for (const double ratio : m_TimeRatios)
  {
    detail::Gradient& gradient = gradients.emplace_back(detail::Gradient{space.axes});
    const double scale = std::sqrt(space.axes / (space.axes - 1 + ratio * ratio));
    for (int a = 0; a < space.axes; ++a)
      gradient.factors[a][a] = isTime[a] != 0 ? scale * ratio : scale;
  }
  return detail::MakeConvolutionStencil(gradients);
}

} // namespace hotv
