hotv_add_module(Regularizers
  SOURCES
    src/hotvExistence.cxx
    src/hotvMovementProbe.cxx
    src/hotvPlainSweep.cxx
    src/hotvRowKernels.cxx
    src/hotvStencil.cxx
    src/hotvStencilOperator.cxx
    src/hotvStencilRegularizer.cxx
    src/hotvSweepSchedule.cxx
    src/hotvTGVRegularizer.cxx
    src/hotvTVRegularizer.cxx
    src/hotvTunedSweep.cxx
  PUBLIC HOTV::Solvers
  PRIVATE hwy::hwy)
# The kernels are unrolled by hand; -O3 would only make them slower to compile.
set_source_files_properties(src/hotvRowKernels.cxx PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)

hotv_add_tests(Regularizers
  SOURCES test/hotvMinimizerTest.cxx test/hotvStencilTest.cxx test/hotvTunedSweepTest.cxx
  LIBRARIES HOTV::Regularizers HOTVTestFields)
