hotv_add_module(DiffusionTensor
  src/hotvDiffusionTensors.cxx
  src/hotvMetricStep.cxx
  src/hotvSignalModel.cxx
  src/hotvSignalNoise.cxx
  src/hotvSliceSurvey.cxx
  src/hotvTensorAlgebra.cxx
  src/hotvTensorDataTerm.cxx
  src/hotvTensorImages.cxx
  src/hotvTensorMaps.cxx
  src/hotvTensorMinimizer.cxx
  src/hotvTensorPlan.cxx
  src/hotvVoxelMaps.cxx)
hotv_trust_eigen(src/hotvSignalNoise.cxx)

hotv_add_tests(DiffusionTensor
  SOURCES
    test/hotvRealSignalsTest.cxx
    test/hotvTensorFilterTest.cxx
    test/hotvTensorMapFiltersTest.cxx
    test/hotvTensorTest.cxx
  LIBRARIES HOTV::DiffusionTensor HOTVTestFilters HOTVTestHead HOTVLibrary::Eigen)
