hotv_add_module(Deconvolution
  SOURCES src/hotvConvolution.cxx src/hotvDeconvolve.cxx src/hotvPointSpreadFunction.cxx
  PUBLIC HOTV::Denoising)

hotv_add_tests(Deconvolution SOURCES test/hotvDeconvolutionTest.cxx LIBRARIES HOTV::Deconvolution HOTVTestFilters)
