hotv_add_module(Denoising
  SOURCES
    src/hotvBlockSurvey.cxx
    src/hotvBlockTransform.cxx
    src/hotvDenoise.cxx
    src/hotvImageSample.cxx
    src/hotvNoiseEstimation.cxx
    src/hotvNoiseModel.cxx
    src/hotvRiskEstimator.cxx
    src/hotvWeightSearch.cxx
  PUBLIC HOTV::Regularizers HOTV::Pipeline)

hotv_add_tests(Denoising
  SOURCES test/hotvDenoiseTest.cxx test/hotvDenoisingFilterTest.cxx
  LIBRARIES HOTV::Denoising HOTVTestFields)
