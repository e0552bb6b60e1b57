# A project of its own:  cmake -S . -B build -DCMAKE_PREFIX_PATH=<where HOTV is installed>
cmake_minimum_required(VERSION 3.21)
project(HOTVExamples LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL)
  find_package(HOTV 0.1 REQUIRED)
  enable_testing()
endif()
find_package(ITK 5.2 REQUIRED COMPONENTS ITKImageGrid ITKImageIntensity ITKThresholding)

function(add_example name source)
  add_executable(hotv-example-${name} ${source})
  target_include_directories(hotv-example-${name} SYSTEM PRIVATE ${ITK_INCLUDE_DIRS})
  target_link_libraries(hotv-example-${name} PRIVATE HOTV::IO ${ITK_LIBRARIES} ${ARGN})
  target_compile_options(hotv-example-${name} PRIVATE -O1) # the solvers are compiled already
endfunction()

add_example(segment hotvSegmentStudy.cxx HOTV::Denoising)
add_example(anisotropy hotvAnisotropy.cxx HOTV::DiffusionTensor)
add_example(susceptibility hotvSusceptibility.cxx HOTV::Susceptibility)
add_example(cine hotvCine.cxx HOTV::MRI)
add_example(own-operator hotvOwnOperator.cxx HOTV::Reconstruction)

if(PROJECT_IS_TOP_LEVEL OR HOTV_BUILD_TESTING)
  find_package(GTest REQUIRED)
  add_example(regression hotvRegressionTest.cxx HOTV::Baseline HOTV::Denoising GTest::gtest_main)
  target_compile_definitions(hotv-example-regression PRIVATE BASELINES="${CMAKE_CURRENT_SOURCE_DIR}")
endif()
if(PROJECT_IS_TOP_LEVEL)
  add_test(NAME regression COMMAND hotv-example-regression)
endif()
