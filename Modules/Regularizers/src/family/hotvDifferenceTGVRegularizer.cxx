#include "detail/hotvDifferenceTGVRegularizer.h"

#include "hotvError.h"
#include "stencil/hotvTGVStencil.h"

namespace hotv::detail
{

Stencil DifferenceTGVRegularizer::MakeStencil(const Space& space) const
{
  if (space.components != 2)
    throw Error("the joint model takes two scalar images");
  return MakeDifferenceStencil(space.axes);
}

} // namespace hotv::detail
