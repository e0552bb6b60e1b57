#include "hotvAnisotropicTVRegularizer.h"

#include "stencil/hotvTVStencil.h"

namespace hotv
{

AnisotropicTVRegularizer::AnisotropicTVRegularizer(ChannelCoupling coupling) : StencilRegularizer(coupling)
{
  RefuseMatrixCouplings("anisotropic TV");
}

detail::Stencil AnisotropicTVRegularizer::MakeStencil(const Space& space) const
{
  detail::Stencil stencil = detail::MakeTVStencil(space.axes, 1);
  for (int axis = 0; axis < space.axes; ++axis)
    stencil.duals[axis].group = axis;
  return stencil;
}

} // namespace hotv
