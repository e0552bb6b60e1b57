if(HOTV_BUILD_TESTING)
  add_subdirectory(Support)
  add_subdirectory(Program)
  add_subdirectory(Contract)
  add_subdirectory(Fuzzing)
  add_subdirectory(Fitting)
  add_subdirectory(Compatibility)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter)
  add_subdirectory(Snippets)
  add_subdirectory(Manual)
  add_test(NAME Architecture COMMAND ${Python_EXECUTABLE} -B -m unittest discover -s test -t .
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/Architecture)
  # Packaging/run builds this in a project of its own. It is declared here so that the lint sees it.
  add_executable(hotv-fetched EXCLUDE_FROM_ALL Packaging/Fetched/hotvFetched.cxx)
  target_link_libraries(hotv-fetched PRIVATE HOTV::Denoising)

  add_custom_target(renew-baselines
    COMMAND ${CMAKE_COMMAND} --build .
    COMMAND ${CMAKE_COMMAND} -E env HOTV_RENEW_BASELINES=1 ${CMAKE_CTEST_COMMAND} --output-on-failure -R Baseline
    WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
    USES_TERMINAL)
endif()

if(HOTV_BUILD_BENCHMARKS)
  add_subdirectory(Benchmarks)
endif()
