find_package(Threads REQUIRED)

# What the subcommands share. It is a library so that tests can link it.
add_library(HOTVApplication STATIC
  hotvAllSeries.cxx
  hotvCanvas.cxx
  hotvCommand.cxx
  hotvDisplayWindow.cxx
  hotvFiles.cxx
  hotvGuide.cxx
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
  hotvSlabWriter.cxx
  hotvStreamingPlan.cxx)
target_include_directories(HOTVApplication PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(HOTVApplication PUBLIC HOTV::IO HOTV::Denoising PRIVATE HOTVLibrary::CLI11 HOTVLibrary::JSON)
hotv_set_up_target(HOTVApplication)

# The subcommands, which the Python package runs too.
add_library(HOTVSubcommands STATIC
  hotvCompare.cxx
  hotvComplexOutput.cxx
  hotvConvert.cxx
  hotvDecompress.cxx
  hotvDeconvolve.cxx
  hotvDenoise.cxx
  hotvDTI.cxx
  hotvDualEnergy.cxx
  hotvEchoFiles.cxx
  hotvFlow.cxx
  hotvInfo.cxx
  hotvInpaint.cxx
  hotvMRI.cxx
  hotvMRPET.cxx
  hotvNumberedFiles.cxx
  hotvPET.cxx
  hotvPhantom.cxx
  hotvPhantomShapes.cxx
  hotvPhantomSinograms.cxx
  hotvPhantomStudies.cxx
  hotvQSM.cxx
  hotvRawInputs.cxx
  hotvRawSource.cxx
  hotvSinglePixel.cxx
  hotvSinogramRun.cxx
  hotvStereo.cxx
  hotvSubcommands.cxx
  hotvTensorFiles.cxx
  hotvTomography.cxx
  hotvVolumeStack.cxx
  hotvZoom.cxx)
target_link_libraries(HOTVSubcommands PUBLIC HOTVApplication
  PRIVATE HOTV::Deconvolution HOTV::Reconstruction HOTV::Susceptibility HOTV::DiffusionTensor HOTV::Tomography
    HOTV::MRPET HOTV::Comparison HOTV::Motion HOTV::Manifold HOTV::Decompression HOTVLibrary::JSON)
hotv_set_up_target(HOTVSubcommands)

add_executable(hotv hotvInterruption.cxx hotvMain.cxx)
target_link_libraries(hotv PRIVATE HOTVSubcommands Threads::Threads)
hotv_set_up_target(hotv)
hotv_link_as_needed(hotv)

# These do no work per voxel, and optimising their templates would double their build time.
set_source_files_properties(hotvCommand.cxx hotvCompare.cxx hotvConvert.cxx hotvFiles.cxx hotvInfo.cxx hotvReport.cxx
  hotvDeconvolve.cxx hotvDenoise.cxx hotvInpaint.cxx hotvModelArguments.cxx hotvRegularizerArguments.cxx
  hotvEchoFiles.cxx hotvModelJob.cxx hotvDTI.cxx hotvMRI.cxx hotvQSM.cxx hotvSinglePixel.cxx hotvZoom.cxx
  hotvMRPET.cxx hotvPET.cxx hotvRawInputs.cxx hotvSinogramRun.cxx hotvTomography.cxx hotvFlow.cxx hotvStereo.cxx
  hotvDecompress.cxx PROPERTIES COMPILE_OPTIONS -O1)

if(HOTV_INSTALL)
  install(TARGETS hotv)
  add_subdirectory(Manual)
  add_dependencies(installable hotv manual)
endif()

# The examples are built against the installed package; here only the one that a test runs is part of "all".
add_subdirectory(Examples EXCLUDE_FROM_ALL)
