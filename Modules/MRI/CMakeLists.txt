hotv_add_module(MRI
  SOURCES
    src/hotvCartesianSampling.cxx
    src/hotvCoilBasis.cxx
    src/hotvCoilKernels.cxx
    src/hotvEncodingOperator.cxx
    src/hotvEspirit.cxx
    src/hotvKSpace.cxx
    src/hotvLinearReconstructions.cxx
    src/hotvNonuniformSampling.cxx
    src/hotvReconstructMRI.cxx
    src/hotvSensitivities.cxx
  PUBLIC HOTV::Denoising HOTV::IO
  PRIVATE hwy::hwy
  HEADERS Eigen3::Eigen)

hotv_add_tests(MRI SOURCES test/hotvEncodingTest.cxx test/hotvMRITest.cxx LIBRARIES HOTV::MRI HOTVTestFilters)
