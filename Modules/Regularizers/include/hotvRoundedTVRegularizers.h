#ifndef hotvRoundedTVRegularizers_h
#define hotvRoundedTVRegularizers_h

#include "hotvStencilRegularizer.h"

namespace hotv
{
namespace detail
{

/** TV whose norm is rounded off below a width epsilon, which softens its staircases. */
class RoundedTVRegularizer : public StencilRegularizer
{
public:
  /** In the unit of the image's values. With 0 it follows from the noise level. */
  double GetEpsilon() const { return m_Epsilon; }
  int GetNumberOfWeights() const final { return 1; }
  std::map<std::string, std::vector<double>> GetParameters() const final;

protected:
  RoundedTVRegularizer(bool isHuber, double epsilon, ChannelCoupling coupling);

private:
  RegularizerPointer Complete(const ParameterSample& sample) const final;
  Stencil MakeStencil(const Space& space) const final;

  bool m_IsHuber;
  double m_Epsilon;
};

} // namespace detail

/** The weight times the sum of g(grad u), with g(z) = |z|^2 / (2 epsilon) up to |z| = epsilon, and |z| - epsilon / 2
 * beyond. */
class HuberTVRegularizer final : public detail::RoundedTVRegularizer
{
public:
  /** Throws hotv::Error for a negative epsilon or a matrix coupling. */
  explicit HuberTVRegularizer(double epsilon = 0, ChannelCoupling coupling = ChannelCoupling::Frobenius)
      : RoundedTVRegularizer(true, epsilon, coupling)
  {
  }
  std::string GetName() const override { return "Huber TV"; }
};

/** The weight times the sum of sqrt(|grad u|^2 + epsilon^2) - epsilon. */
class SmoothTVRegularizer final : public detail::RoundedTVRegularizer
{
public:
  /** Throws hotv::Error for a negative epsilon or a matrix coupling. */
  explicit SmoothTVRegularizer(double epsilon = 0, ChannelCoupling coupling = ChannelCoupling::Frobenius)
      : RoundedTVRegularizer(false, epsilon, coupling)
  {
  }
  std::string GetName() const override { return "smooth TV"; }
};

} // namespace hotv

#endif
