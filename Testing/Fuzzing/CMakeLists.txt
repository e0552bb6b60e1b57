# The targets are compiled with the tests, so that they keep up with the code. Testing/Fuzzing/run links and runs them.
add_library(HOTVFuzzers OBJECT hotvCSAFuzzer.cxx hotvGradientTableFuzzer.cxx)
target_include_directories(HOTVFuzzers PRIVATE ${PROJECT_SOURCE_DIR}/Modules/IO/src)
target_link_libraries(HOTVFuzzers PRIVATE HOTV::Core)
hotv_enable_warnings(HOTVFuzzers)
