hotv_add_module(Manifold src/hotvCyclicProximalPoint.cxx src/hotvDenoiseOnManifold.cxx)

hotv_add_tests(Manifold SOURCES test/hotvManifoldTest.cxx LIBRARIES HOTV::Manifold HOTVTestFilters HOTVLibrary::Eigen)
