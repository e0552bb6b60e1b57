hotv_add_module(MRI
  src/hotvCartesianSampling.cxx
  src/hotvCoilBasis.cxx
  src/hotvCoilKernels.cxx
  src/hotvEncodingOperator.cxx
  src/hotvEspirit.cxx
  src/hotvGradientDelays.cxx
  src/hotvHeldOutSamples.cxx
  src/hotvKSpace.cxx
  src/hotvKSpaceFit.cxx
  src/hotvKSpaceSearch.cxx
  src/hotvLinearReconstructions.cxx
  src/hotvNonuniformSampling.cxx
  src/hotvPreparedScan.cxx
  src/hotvReconstructMRI.cxx
  src/hotvSampleNoise.cxx
  src/hotvSensitivities.cxx)
if(CMAKE_BUILD_TYPE STREQUAL "Sanitize")
  # Eigen loads a complex float as one double, at an address that x86 allows and the sanitizer does not.
  target_compile_options(HOTVMRI PRIVATE -fno-sanitize=alignment)
endif()

hotv_add_tests(MRI
  SOURCES test/hotvEncodingTest.cxx test/hotvMRITest.cxx test/hotvRawDataTest.cxx
  LIBRARIES HOTV::MRI HOTVTestFilters)
