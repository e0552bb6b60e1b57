hotv_add_module(DiffusionTensor
  SOURCES
    src/hotvDiffusionTensors.cxx
    src/hotvSignalModel.cxx
    src/hotvTensorAlgebra.cxx
    src/hotvTensorDataTerm.cxx
    src/hotvMetricStep.cxx
    src/hotvTensorMaps.cxx
    src/hotvTensorMinimizer.cxx
    src/hotvTensorPlan.cxx
  PUBLIC HOTV::Denoising HOTV::IO
  PRIVATE hwy::hwy
  HEADERS Eigen3::Eigen)

hotv_add_tests(DiffusionTensor
  SOURCES test/hotvTensorFilterTest.cxx test/hotvTensorTest.cxx
  LIBRARIES HOTV::DiffusionTensor HOTVTestFilters Eigen3::Eigen)
