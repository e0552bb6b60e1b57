#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/hotvHalfKernels.cxx"
#include <hwy/foreach_target.h>

#include "hotvRowKernels-inl.h"

HOTV_DEFINE_KERNELS(FindHalfKernels, HalfDuals, TGV<2, 2>, TGV<3, 2>, TGV<4, 2>)
