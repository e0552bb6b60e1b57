# How a module's library and tests are declared.

function(hotv_enable_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${HOTV_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# hotv_add_module(Name SOURCES src/... [PUBLIC libraries...] [PRIVATE libraries...]) defines HOTV::Name.
function(hotv_add_module name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  add_library(HOTV${name} STATIC ${arg_SOURCES})
  add_library(HOTV::${name} ALIAS HOTV${name})
  target_compile_features(HOTV${name} PUBLIC cxx_std_20)
  target_include_directories(HOTV${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
  target_link_libraries(HOTV${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  target_compile_options(HOTV${name} PRIVATE -fopenmp-simd)
  hotv_enable_warnings(HOTV${name})
endfunction()

# hotv_add_tests(Name SOURCES test/... LIBRARIES libraries...) defines one GoogleTest program, NameTests.
function(hotv_add_tests name)
  if(NOT HOTV_BUILD_TESTING)
    return()
  endif()
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name}Tests ${arg_SOURCES})
  set_target_properties(${name}Tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(${name}Tests PRIVATE src)
  # Test code is rarely hot, and optimising it would double its build time.
  target_compile_options(${name}Tests PRIVATE -O1)
  target_link_libraries(${name}Tests PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  hotv_enable_warnings(${name}Tests)
  gtest_discover_tests(${name}Tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
    PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive) # tests run side by side, where spinning threads starve each other
endfunction()
