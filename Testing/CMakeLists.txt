if(HOTV_BUILD_TESTING)
  add_subdirectory(Support)
  add_subdirectory(Program)
  add_subdirectory(Fuzzing)

  add_custom_target(renew-baselines
    COMMAND ${CMAKE_COMMAND} --build .
    COMMAND ${CMAKE_COMMAND} -E env HOTV_RENEW_BASELINES=1 ${CMAKE_CTEST_COMMAND} --output-on-failure -R Baseline
    WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
    USES_TERMINAL)
endif()

if(HOTV_BUILD_BENCHMARKS)
  add_subdirectory(Benchmarks)
endif()
