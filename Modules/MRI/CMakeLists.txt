hotv_add_module(MRI
  src/hotvCartesianSampling.cxx
  src/hotvCoilBasis.cxx
  src/hotvCoilKernels.cxx
  src/hotvEncodingOperator.cxx
  src/hotvEspirit.cxx
  src/hotvKSpace.cxx
  src/hotvLinearReconstructions.cxx
  src/hotvNonuniformSampling.cxx
  src/hotvReconstructMRI.cxx
  src/hotvSensitivities.cxx)

hotv_add_tests(MRI
  SOURCES test/hotvEncodingTest.cxx test/hotvMRITest.cxx
  LIBRARIES HOTV::MRI HOTVTestFilters)
