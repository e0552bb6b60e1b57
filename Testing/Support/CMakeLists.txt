# Helpers for the tests of any module. Link HOTV::Testing.
add_library(HOTVTesting STATIC hotvTestFiles.cxx hotvTestImages.cxx hotvTestProgram.cxx)
add_library(HOTV::Testing ALIAS HOTVTesting)
target_include_directories(HOTVTesting PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(HOTVTesting PUBLIC HOTV::Baseline GTest::gtest)
target_compile_options(HOTVTesting PRIVATE -O1)
hotv_set_up_target(HOTVTesting)
# Only one file knows these paths, so the others come from the compiler cache in any checkout.
set_source_files_properties(hotvTestFiles.cxx PROPERTIES COMPILE_DEFINITIONS
  "HOTV_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";HOTV_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")
