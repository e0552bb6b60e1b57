cmake_minimum_required(VERSION 3.21)
project(HOTV VERSION 0.1.0 LANGUAGES C CXX DESCRIPTION "Higher-order total variation for ITK")

option(HOTV_BUILD_TESTING "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HOTV_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(HOTV_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(HOTV_CCACHE ccache)
  if(HOTV_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    # With a base directory, checkouts in different folders share their results.
    set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${HOTV_CCACHE})
  endif()
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(CMake/Modules.cmake)
include(CMake/ITK.cmake)
include(CMake/Highway.cmake)

find_package(Eigen3 3.3 REQUIRED CONFIG)

if(HOTV_BUILD_TESTING)
  enable_testing()
  find_package(GTest REQUIRED)
  include(GoogleTest)
endif()

foreach(module Core Solvers Regularizers Pipeline IO Denoising Reconstruction Deconvolution Susceptibility
    DiffusionTensor MRI)
  add_subdirectory(Modules/${module})
endforeach()
add_subdirectory(Applications)
add_subdirectory(Testing)
