hotv_add_module(Solvers
  src/hotvComposeOperators.cxx
  src/hotvCoupledTerms.cxx
  src/hotvFixedSteps.cxx
  src/hotvGaussianDataTerm.cxx
  src/hotvImageMetric.cxx
  src/hotvLinearOperator.cxx
  src/hotvNoiseDataTerm.cxx
  src/hotvPairController.cxx
  src/hotvRegularizer.cxx
  src/hotvSolver.cxx
  src/hotvSolverOptions.cxx
  src/hotvStepConstants.cxx
  src/hotvStepController.cxx
  src/hotvSummary.cxx)
# Without these, a loop with a root or a choice in it is not vectorised. Neither changes a result.
set_source_files_properties(src/hotvNoiseDataTerm.cxx PROPERTIES COMPILE_OPTIONS "-fno-math-errno;-fno-trapping-math")

hotv_add_tests(Solvers
  SOURCES
    test/hotvComposeOperatorsTest.cxx
    test/hotvLinearOperatorTest.cxx
    test/hotvNoiseDataTermTest.cxx
    test/hotvSolverPartsTest.cxx
  LIBRARIES HOTV::Solvers HOTVTestFields)
