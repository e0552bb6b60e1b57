hotv_add_module(Deconvolution
  src/hotvBackground.cxx
  src/hotvBead.cxx
  src/hotvBlurOperator.cxx
  src/hotvConvolution.cxx
  src/hotvCountingNoise.cxx
  src/hotvDeconvolutionChoices.cxx
  src/hotvDeconvolutionPlan.cxx
  src/hotvDeconvolve.cxx
  src/hotvDiffraction.cxx
  src/hotvMicroscopePSF.cxx
  src/hotvPSFSettings.cxx
  src/hotvPointSpreadFunction.cxx
  src/hotvPreparePSF.cxx)

hotv_add_tests(Deconvolution
  SOURCES
    test/hotvBlurOperatorTest.cxx
    test/hotvDeconvolutionTest.cxx
    test/hotvLightTest.cxx
    test/hotvMicroscopePSFTest.cxx
    test/hotvPreparePSFTest.cxx
  LIBRARIES HOTV::Deconvolution HOTVTestFilters)
