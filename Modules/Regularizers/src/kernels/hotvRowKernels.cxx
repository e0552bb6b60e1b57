#include "hotvRowKernels.h"

namespace hotv::detail
{

const RowKernels* FindRowKernels(const Stencil& stencil)
{
  for (const auto find : {FindScalarKernels, FindTensorKernels, FindConvolutionKernels})
    if (const RowKernels* kernels = find(stencil))
      return kernels;
  return nullptr;
}

} // namespace hotv::detail
