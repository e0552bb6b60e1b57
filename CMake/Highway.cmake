# Every kernel is compiled once for each instruction set. SSSE3 is not worth its build time, and the kernels' layout
# needs vectors whose length is known at compile time, so processors with scalable ones use their fixed-length set.
set_property(TARGET hwy::hwy APPEND PROPERTY INTERFACE_COMPILE_DEFINITIONS
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
