hotv_add_module(Motion
  src/hotvEstimateDisparity.cxx
  src/hotvEstimateFlow.cxx
  src/hotvImagePair.cxx
  src/hotvLiftedProblem.cxx
  src/hotvLinearizedMatch.cxx
  src/hotvMatchingCosts.cxx
  src/hotvResampling.cxx)
# Without these, a loop with a root or a choice in it is not vectorised. Neither changes a result.
set_source_files_properties(src/hotvLinearizedMatch.cxx PROPERTIES COMPILE_OPTIONS "-fno-math-errno;-fno-trapping-math")

hotv_add_tests(Motion SOURCES test/hotvMotionTest.cxx LIBRARIES HOTV::Motion HOTVTestFilters)
