hotv_add_module(Solvers
  SOURCES
    src/hotvGaussianDataTerm.cxx
    src/hotvRegularizer.cxx
  PUBLIC HOTV::Core
  PRIVATE hwy::hwy)
