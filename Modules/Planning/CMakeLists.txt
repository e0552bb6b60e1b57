hotv_add_module(Planning
  src/hotvBlockAnalyzer.cxx
  src/hotvBlockSurvey.cxx
  src/hotvDataPreparation.cxx
  src/hotvImageSample.cxx
  src/hotvMinimizer.cxx
  src/hotvModelOptions.cxx
  src/hotvModelPlan.cxx
  src/hotvNoiseEstimation.cxx
  src/hotvNoiseModel.cxx
  src/hotvRiskEstimator.cxx
  src/hotvSampleStatistics.cxx
  src/hotvTileTrial.cxx
  src/hotvWeightSearch.cxx)

hotv_add_tests(Planning
  SOURCES test/hotvNoiseEstimationTest.cxx test/hotvWeightSearchTest.cxx
  LIBRARIES HOTV::Planning HOTVTestFields)
