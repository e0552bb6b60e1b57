hotv_add_module(Denoising
  SOURCES
    src/hotvBlockSurvey.cxx
    src/hotvBlockTransform.cxx
    src/hotvDataPreparation.cxx
    src/hotvDenoise.cxx
    src/hotvDualEnergy.cxx
    src/hotvImageSample.cxx
    src/hotvMinimizer.cxx
    src/hotvModelOptions.cxx
    src/hotvModelPlan.cxx
    src/hotvMosaic.cxx
    src/hotvNoiseEstimation.cxx
    src/hotvNoiseModel.cxx
    src/hotvRiskEstimator.cxx
    src/hotvSampleStatistics.cxx
    src/hotvWeightSearch.cxx
  PUBLIC HOTV::Regularizers HOTV::Pipeline)

hotv_add_tests(Denoising
  SOURCES test/hotvDenoiseTest.cxx test/hotvDenoisingFilterTest.cxx
  LIBRARIES HOTV::Denoising HOTVTestFields)
