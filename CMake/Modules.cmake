# How a module's library and tests are declared.

if(HOTV_INSTALL)
  add_custom_target(installable) # all that is installed, without the tests
endif()

function(hotv_enable_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${HOTV_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# hotv_add_module(Name SOURCES src/... [PUBLIC libraries...] [PRIVATE libraries...] [HEADERS libraries...]) defines and
# installs HOTV::Name. HEADERS are private libraries without compiled code, which a user of the package need not have.
function(hotv_add_module name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE;HEADERS")
  add_library(HOTV${name} STATIC ${arg_SOURCES})
  add_library(HOTV::${name} ALIAS HOTV${name})
  target_compile_features(HOTV${name} PUBLIC cxx_std_20)
  target_include_directories(HOTV${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
  target_link_libraries(HOTV${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  foreach(library IN LISTS arg_HEADERS)
    target_link_libraries(HOTV${name} PRIVATE $<BUILD_INTERFACE:${library}>)
  endforeach()
  target_compile_options(HOTV${name} PRIVATE -fopenmp-simd)
  hotv_enable_warnings(HOTV${name})
  if(HOTV_INSTALL)
    add_dependencies(installable HOTV${name})
    set_target_properties(HOTV${name} PROPERTIES EXPORT_NAME ${name})
    install(TARGETS HOTV${name} EXPORT HOTVTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hotv)
    install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hotv PATTERN *-inl.h EXCLUDE)
  endif()
endfunction()

# ITK's and DCMTK's packages name many libraries that are never called, and each would be loaded at start-up.
function(hotv_link_as_needed target)
  include(CheckLinkerFlag)
  check_linker_flag(CXX LINKER:--as-needed HOTV_HAS_AS_NEEDED)
  if(HOTV_HAS_AS_NEEDED)
    target_link_options(${target} PRIVATE LINKER:--as-needed)
  endif()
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
