#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/hotvTensorKernels.cxx"
#include <hwy/foreach_target.h>

#include "hotvRowKernels-inl.h"

HOTV_DEFINE_KERNELS(FindTensorKernels, FullDuals, TGV<3, 1, 2>, TGV<3, 2, 2>)
