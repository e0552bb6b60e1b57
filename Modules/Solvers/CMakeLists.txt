hotv_add_module(Solvers
  SOURCES
    src/hotvCoupledTerms.cxx
    src/hotvGaussianDataTerm.cxx
    src/hotvPrimalDual.cxx
    src/hotvRegularizer.cxx
    src/hotvSolverOptions.cxx
    src/hotvStepController.cxx
    src/hotvSummary.cxx
  PUBLIC HOTV::Core
  PRIVATE hwy::hwy)

hotv_add_tests(Solvers SOURCES test/hotvSolverPartsTest.cxx LIBRARIES HOTV::Solvers HOTVTestFields)
