#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/hotvConvolutionKernels.cxx"
#include <hwy/foreach_target.h>

#include "hotvRowKernels-inl.h"

HOTV_DEFINE_KERNELS(FindConvolutionKernels, FullDuals, StencilPattern<MakeICTGVStencil, 3>,
                    StencilPattern<MakeICTGVStencil, 4>, StencilPattern<MakeDifferenceStencil, 3>)
