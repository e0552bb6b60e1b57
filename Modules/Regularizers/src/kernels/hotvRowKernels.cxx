#include "hotvRowKernels.h"

namespace hotv::detail
{

const RowKernels* FindRowKernels(const Stencil& stencil, bool allowsHalfDuals)
{
  if (const RowKernels* kernels = allowsHalfDuals ? FindHalfKernels(stencil) : nullptr)
    return kernels;
  for (const auto find : {FindScalarKernels, FindTensorKernels, FindConvolutionKernels})
    if (const RowKernels* kernels = find(stencil))
      return kernels;
  return nullptr;
}

} // namespace hotv::detail
