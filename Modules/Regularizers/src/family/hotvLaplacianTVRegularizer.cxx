#include "hotvLaplacianTVRegularizer.h"

#include "stencil/hotvStencil.h"

namespace hotv
{

LaplacianTVRegularizer::LaplacianTVRegularizer(ChannelCoupling coupling) : StencilRegularizer(coupling)
{
  RefuseMatrixCouplings("Laplacian TV");
}

detail::Stencil LaplacianTVRegularizer::MakeStencil(const Space& space) const
{
  detail::Stencil stencil;
  stencil.primals.resize(1);
  stencil.duals.resize(1);
  for (int axis = 0; axis < space.axes; ++axis)
  {
    detail::Stencil::Term& term = stencil.terms.emplace_back();
    term.forward[axis] = term.backward[axis] = 1;
  }
  return stencil;
}

} // namespace hotv
