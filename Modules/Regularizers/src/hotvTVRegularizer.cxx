#include "hotvTVRegularizer.h"

#include "hotvTGVStencil.h"

namespace hotv
{

detail::Stencil TVRegularizer::MakeStencil(int axes) const
{
  return detail::MakeTGVStencil(axes, 1);
}

} // namespace hotv
