hotv_add_module(Planning
  src/hotvBlockAnalyzer.cxx
  src/hotvBlockSurvey.cxx
  src/hotvChangesInTime.cxx
  src/hotvDataPreparation.cxx
  src/hotvDescribeNoise.cxx
  src/hotvImageSample.cxx
  src/hotvMinimizer.cxx
  src/hotvMisfit.cxx
  src/hotvModelOptions.cxx
  src/hotvModelPlan.cxx
  src/hotvNoiseCells.cxx
  src/hotvNoiseDescription.cxx
  src/hotvNoiseEstimation.cxx
  src/hotvNoiseLevels.cxx
  src/hotvNoiseMeter.cxx
  src/hotvNoiseModel.cxx
  src/hotvRiskEstimator.cxx
  src/hotvSampleStatistics.cxx
  src/hotvTileTrial.cxx
  src/hotvWeightSearch.cxx)

hotv_add_tests(Planning
  SOURCES test/hotvNoiseDescriptionTest.cxx test/hotvNoiseEstimationTest.cxx test/hotvWeightSearchTest.cxx
  LIBRARIES HOTV::Planning HOTVTestFields)
