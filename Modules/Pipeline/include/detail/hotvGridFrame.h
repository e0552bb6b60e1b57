#ifndef hotvGridFrame_h
#define hotvGridFrame_h

#include "detail/hotvImageHeader.h"

namespace hotv::detail
{

/** The perpendicular axes that lie nearest to those of the grid. The tensors of a NIfTI file refer to them. */
TensorFrame GetGridFrame(const Geometry& geometry);

} // namespace hotv::detail

#endif
