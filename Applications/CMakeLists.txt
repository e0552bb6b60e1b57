find_package(CLI11 2.1 REQUIRED CONFIG)
find_package(Threads REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED CONFIG)

# What the subcommands share. It is a library so that tests can link it.
add_library(HOTVApplication STATIC
  hotvAllSeries.cxx
  hotvCanvas.cxx
  hotvCommand.cxx
  hotvDisplayWindow.cxx
  hotvFiles.cxx
  hotvMask.cxx
  hotvMemory.cxx
  hotvMemoryBudget.cxx
  hotvModelArguments.cxx
  hotvModelFilter.cxx
  hotvModelJob.cxx
  hotvModelRun.cxx
  hotvPreview.cxx
  hotvProgressBar.cxx
  hotvRegularizerArguments.cxx
  hotvReport.cxx
  hotvSections.cxx
  hotvStreamingPlan.cxx)
target_include_directories(HOTVApplication PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(HOTVApplication PUBLIC HOTV::IO HOTV::Denoising PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
hotv_enable_warnings(HOTVApplication)

add_executable(hotv
  hotvCompare.cxx
  hotvComplexOutput.cxx
  hotvConvert.cxx
  hotvDeconvolve.cxx
  hotvDenoise.cxx
  hotvDTI.cxx
  hotvDualEnergy.cxx
  hotvEchoFiles.cxx
  hotvInfo.cxx
  hotvInpaint.cxx
  hotvInterruption.cxx
  hotvMain.cxx
  hotvMRI.cxx
  hotvPhantom.cxx
  hotvPhantomShapes.cxx
  hotvPhantomStudies.cxx
  hotvQSM.cxx
  hotvRawSource.cxx
  hotvSinglePixel.cxx
  hotvTensorFiles.cxx
  hotvVolumeStack.cxx
  hotvZoom.cxx)
target_link_libraries(hotv PRIVATE HOTVApplication HOTV::Deconvolution HOTV::Reconstruction HOTV::Susceptibility
  HOTV::DiffusionTensor HOTV::MRI Threads::Threads nlohmann_json::nlohmann_json)
hotv_enable_warnings(hotv)

# These do no work per voxel, and optimising their templates would double their build time.
set_source_files_properties(hotvCommand.cxx hotvCompare.cxx hotvConvert.cxx hotvFiles.cxx hotvInfo.cxx hotvReport.cxx
  hotvDeconvolve.cxx hotvDenoise.cxx hotvInpaint.cxx hotvModelArguments.cxx hotvRegularizerArguments.cxx
  hotvEchoFiles.cxx hotvModelJob.cxx hotvDTI.cxx hotvMRI.cxx hotvQSM.cxx hotvSinglePixel.cxx hotvZoom.cxx PROPERTIES COMPILE_OPTIONS -O1)

# ITK's and DCMTK's packages name many libraries that are never called, and each would be loaded at start-up.
include(CheckLinkerFlag)
check_linker_flag(CXX LINKER:--as-needed HOTV_HAS_AS_NEEDED)
if(HOTV_HAS_AS_NEEDED)
  target_link_options(hotv PRIVATE LINKER:--as-needed)
endif()

add_subdirectory(Examples)
