# The targets are compiled with the tests, so that they keep up with the code. Testing/Fuzzing/run links and runs them.
add_library(HOTVFuzzers OBJECT
  hotvBARTFuzzer.cxx
  hotvCSAFuzzer.cxx
  hotvDjVuFuzzer.cxx
  hotvGradientTableFuzzer.cxx
  hotvJPEG2000Fuzzer.cxx
  hotvJPEGFuzzer.cxx
  hotvMPEGFuzzer.cxx
  hotvMRCFuzzer.cxx
  hotvNIfTIFuzzer.cxx
  hotvNRRDFuzzer.cxx
  hotvNumPyFuzzer.cxx
  hotvOMEFuzzer.cxx
  hotvSidecarFuzzer.cxx
  hotvTIFFFuzzer.cxx)
target_include_directories(HOTVFuzzers PRIVATE
  ${PROJECT_SOURCE_DIR}/Modules/IO/src ${PROJECT_SOURCE_DIR}/Modules/Decompression/src)
target_link_libraries(HOTVFuzzers PRIVATE HOTV::IO)
hotv_set_up_target(HOTVFuzzers)
