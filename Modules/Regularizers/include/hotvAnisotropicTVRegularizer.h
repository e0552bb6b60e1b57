#ifndef hotvAnisotropicTVRegularizer_h
#define hotvAnisotropicTVRegularizer_h

#include "hotvStencilRegularizer.h"

namespace hotv
{

/** The weight times the sum of the magnitudes of the differences along each axis. It favours edges along the axes, and
 * keeps their corners. */
class AnisotropicTVRegularizer final : public detail::StencilRegularizer
{
public:
  /** Throws hotv::Error for a matrix coupling. */
  explicit AnisotropicTVRegularizer(ChannelCoupling coupling = ChannelCoupling::Frobenius);

  std::string GetName() const override { return "anisotropic TV"; }
  int GetNumberOfWeights() const override { return 1; }

private:
  detail::Stencil MakeStencil(const Space& space) const override;
};

} // namespace hotv

#endif
