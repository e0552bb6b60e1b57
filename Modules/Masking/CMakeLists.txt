hotv_add_module(Masking src/hotvBalls.cxx src/hotvCoarseGrid.cxx src/hotvExtractBrain.cxx)

add_library(HOTVTestHead INTERFACE)
target_include_directories(HOTVTestHead INTERFACE test)
hotv_add_tests(Masking SOURCES test/hotvExtractBrainTest.cxx LIBRARIES HOTV::Masking HOTVTestFilters)
