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

hotv_add_tests(Regularizers
  SOURCES test/hotvMinimizerTest.cxx test/hotvStencilTest.cxx test/hotvTunedSweepTest.cxx
  LIBRARIES HOTV::Regularizers HOTVTestFields)
