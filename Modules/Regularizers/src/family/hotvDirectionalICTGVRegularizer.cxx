#include "hotvDirectionalICTGVRegularizer.h"

#include "hotvError.h"
#include "hotvTexture.h"
#include "stencil/hotvTGVStencil.h"

#include <cmath>

namespace hotv
{

DirectionalICTGVRegularizer::DirectionalICTGVRegularizer(std::vector<AxisVector> directions, double anisotropy,
                                                         ChannelCoupling coupling)
    : StencilRegularizer(coupling), m_Directions(std::move(directions)), m_Anisotropy(anisotropy)
{
  if (!(anisotropy > 0 && anisotropy < 1))
    throw Error("the anisotropy must lie between 0 and 1");
  detail::CheckVectors("direction", m_Directions, MostDirections);
}

std::vector<std::string> DirectionalICTGVRegularizer::GetPartNames() const
{
  std::vector<std::string> names{"isotropic", "direction-1"};
  while (names.size() <= m_Directions.size())
    names.push_back("direction-" + std::to_string(names.size()));
  return names;
}

std::map<std::string, std::vector<double>> DirectionalICTGVRegularizer::GetParameters() const
{
  std::map<std::string, std::vector<double>> parameters{{"anisotropy", {m_Anisotropy}}};
  if (!m_Directions.empty())
    parameters["directions"] = detail::Flatten(m_Directions);
  return parameters;
}

detail::WeightScheme DirectionalICTGVRegularizer::GetWeightScheme() const
{
  // A directional part sees less of the noise than the isotropic one, and needs more weight to keep it out.
  detail::WeightScheme scheme = detail::WeightScheme::MakeChain(2);
  scheme.roles[1].first = 2.5;
  scheme.roles.push_back({1, 0, 2.5, 1, 12, false});
  scheme.roles.push_back({2, 2, 4, 0.4, 24, false});
  return scheme;
}

RegularizerPointer DirectionalICTGVRegularizer::Complete(const detail::ParameterSample& sample) const
{
  if (!m_Directions.empty())
    return nullptr;
  return std::make_shared<DirectionalICTGVRegularizer>(std::vector{detail::FindDirection(sample.tiles)}, m_Anisotropy,
                                                       GetCoupling());
}

detail::Stencil DirectionalICTGVRegularizer::MakeStencil(const Space& space) const
{
  std::vector<detail::Gradient> gradients{detail::Gradient::Along(space.axes)};
  for (const AxisVector& given : m_Directions)
  {
    const AxisVector direction = space.Normalize(given);
    const double length = detail::GetLength(direction);
    if (length == 0)
      throw Error("a direction has no share along the axes of the image");
    detail::Gradient& gradient = gradients.emplace_back(detail::Gradient{space.axes});
    for (int i = 0; i < space.axes; ++i)
      for (int a = 0; a < space.axes; ++a)
        gradient.factors[i][a] =
            (i == a ? m_Anisotropy : 0) + (1 - m_Anisotropy) * (direction[i] / length) * (direction[a] / length);
  }
  if (gradients.size() == 1)
    throw Error("directional ICTGV needs a direction");
  return detail::MakeConvolutionStencil(gradients);
}

} // namespace hotv
