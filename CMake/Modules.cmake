# How a module's library and tests are declared.

if(HOTV_INSTALL)
  add_custom_target(installable) # all that is installed, without the tests
endif()

# For each of this project's own targets: warnings, and none of what is kept only for programs written for a release.
function(hotv_set_up_target target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${HOTV_WARNINGS_AS_ERRORS}>:-Werror>)
  set_target_properties(${target} PROPERTIES HOTV_INSIDE TRUE)
endfunction()
set(HOTV_IS_OUTSIDE "$<NOT:$<BOOL:$<TARGET_PROPERTY:HOTV_INSIDE>>>")

include(${CMAKE_CURRENT_LIST_DIR}/MovedHeaders.cmake)

# Under the sanitizers, the vector kernels would keep their registers on a guarded stack and run 35 times slower. So the
# build in build-sanitize/ checks only their accesses to the heap and to global data.
function(hotv_lighten_sanitizers)
  if(NOT CMAKE_BUILD_TYPE STREQUAL "Sanitize" OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    return()
  endif()
  foreach(source IN LISTS ARGN)
    file(STRINGS ${source} is_kernel REGEX "^#define HWY_TARGET_INCLUDE")
    if(is_kernel)
      set_source_files_properties(${source} PROPERTIES COMPILE_FLAGS "-O2 -fno-sanitize=undefined,float-cast-overflow \
-fno-sanitize-address-use-after-scope --param=asan-stack=0 -ftrivial-auto-var-init=uninitialized")
    endif()
  endforeach()
endfunction()

# Once it has inlined some of Eigen's decompositions, a later GCC warns of paths that no matrix takes.
function(hotv_trust_eigen)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
    set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS -Wno-maybe-uninitialized -Wno-array-bounds)
  endif()
endfunction()

# hotv_add_module(Name src/...) defines and installs HOTV::Name, and links what ModuleTable.cmake says.
function(hotv_add_module name)
  add_library(HOTV${name} STATIC ${ARGN})
  add_library(HOTV::${name} ALIAS HOTV${name})
  target_compile_features(HOTV${name} PUBLIC cxx_std_20)
  # The last two change no value. Without them GCC vectorises no loop that has a root or a condition on floats.
  target_compile_options(HOTV${name} PRIVATE -fopenmp-simd -fno-math-errno -fno-trapping-math)
  target_include_directories(HOTV${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
  hotv_set_up_target(HOTV${name})
  hotv_lighten_sanitizers(${ARGN})
  hotv_forward_moved_headers(${name})

  foreach(module IN LISTS HOTV_${name}_USES)
    target_link_libraries(HOTV${name} PUBLIC HOTV::${module})
  endforeach()
  foreach(module IN LISTS HOTV_${name}_BRINGS)
    if(module IN_LIST HOTV_BUILT_MODULES)
      target_link_libraries(HOTV${name} INTERFACE $<BUILD_INTERFACE:$<${HOTV_IS_OUTSIDE}:HOTV::${module}>>)
    endif()
  endforeach()
  foreach(library IN LISTS HOTV_${name}_LINKS)
    if(library STREQUAL "ITK") # the only one that public headers include
      target_link_libraries(HOTV${name} PUBLIC HOTVLibrary::${library})
    else()
      target_link_libraries(HOTV${name} PRIVATE HOTVLibrary::${library})
    endif()
  endforeach()
  foreach(library IN LISTS HOTV_${name}_INCLUDES)
    target_link_libraries(HOTV${name} PRIVATE $<BUILD_INTERFACE:HOTVLibrary::${library}>)
  endforeach()
  foreach(library IN LISTS HOTV_${name}_FORMATS)
    string(TOUPPER ${library} library)
    target_compile_definitions(HOTV${name} PRIVATE HOTV_HAS_${library}=${HOTV_HAS_${library}})
  endforeach()

  if(HOTV_INSTALL)
    add_dependencies(installable HOTV${name})
    set_target_properties(HOTV${name} PROPERTIES EXPORT_NAME ${name})
    install(TARGETS HOTV${name} EXPORT HOTV${name}Targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hotv)
    install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hotv PATTERN *-inl.h EXCLUDE)
  endif()
endfunction()

# hotv_add_format_sources(Name LIBRARY src/...) adds sources that are compiled only if the build has that library.
function(hotv_add_format_sources name library)
  if(HOTV_HAS_${library})
    target_sources(HOTV${name} PRIVATE ${ARGN})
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

# hotv_add_tests(Name SOURCES test/... LIBRARIES libraries...) defines one GoogleTest program, NameTests. Those that
# link HOTV::Testing use files of any format and the program, so they need a build that is HOTV_IS_COMPLETE.
function(hotv_add_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  if(NOT HOTV_BUILD_TESTING OR ("HOTV::Testing" IN_LIST arg_LIBRARIES AND NOT HOTV_IS_COMPLETE))
    return()
  endif()
  add_executable(${name}Tests ${arg_SOURCES})
  set_target_properties(${name}Tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(${name}Tests PRIVATE src)
  # Test code is rarely hot, and optimising it would double its build time.
  target_compile_options(${name}Tests PRIVATE -O1)
  target_link_libraries(${name}Tests PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  hotv_set_up_target(${name}Tests)
  gtest_discover_tests(${name}Tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

# hotv_add_format_tests(Name Library test/...) adds the tests that need that library. Without it they show as skipped.
function(hotv_add_format_tests name library)
  string(TOUPPER ${library} key)
  target_compile_definitions(${name}Tests PRIVATE HOTV_HAS_${key}=${HOTV_HAS_${key}})
  if(HOTV_HAS_${key})
    target_sources(${name}Tests PRIVATE ${ARGN})
    target_link_libraries(${name}Tests PRIVATE HOTVLibrary::${library})
  else()
    add_test(NAME ${name}.${library} COMMAND ${CMAKE_COMMAND} -E echo "This build does not have ${library}")
    set_tests_properties(${name}.${library} PROPERTIES SKIP_REGULAR_EXPRESSION "does not have")
  endif()
endfunction()
