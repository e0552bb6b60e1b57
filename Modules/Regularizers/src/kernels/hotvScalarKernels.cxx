#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/hotvScalarKernels.cxx"
#include <hwy/foreach_target.h>

#include "hotvRowKernels-inl.h"

HOTV_DEFINE_KERNELS(FindScalarKernels, FullDuals, TGV<1, 1>, TGV<2, 1>, TGV<3, 1>, TGV<4, 1>, TGV<1, 2>, TGV<2, 2>,
                    TGV<3, 2>, TGV<4, 2>, TGV<2, 3>, TGV<3, 3>)
