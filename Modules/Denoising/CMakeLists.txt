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

add_library(HOTVTestFilters INTERFACE)
target_include_directories(HOTVTestFilters INTERFACE test)
target_link_libraries(HOTVTestFilters INTERFACE HOTVTestFields)
hotv_add_tests(Denoising
  SOURCES test/hotvDenoiseTest.cxx test/hotvDenoisingFilterTest.cxx test/hotvFamilyFilterTest.cxx test/hotvNoiseTypeTest.cxx
  LIBRARIES HOTV::Denoising HOTVTestFields)
