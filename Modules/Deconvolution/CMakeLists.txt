hotv_add_module(Deconvolution
  src/hotvBlurOperator.cxx
  src/hotvConvolution.cxx
  src/hotvDeconvolve.cxx
  src/hotvPointSpreadFunction.cxx)

hotv_add_tests(Deconvolution
  SOURCES test/hotvBlurOperatorTest.cxx test/hotvDeconvolutionTest.cxx
  LIBRARIES HOTV::Deconvolution HOTVTestFilters)
