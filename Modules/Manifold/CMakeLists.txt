hotv_add_module(Manifold
  SOURCES src/hotvCyclicProximalPoint.cxx src/hotvDenoiseOnManifold.cxx
  PUBLIC HOTV::Denoising
  HEADERS Eigen3::Eigen)

hotv_add_tests(Manifold SOURCES test/hotvManifoldTest.cxx LIBRARIES HOTV::Manifold HOTVTestFilters Eigen3::Eigen)
