find_package(Threads REQUIRED)

# What the subcommands share. It is a library so that tests can link it.
add_library(HOTVApplication STATIC
  Support/hotvAllSeries.cxx
  Support/hotvCommand.cxx
  Support/hotvFileArguments.cxx
  Support/hotvHelp.cxx
  Support/hotvMemoryArguments.cxx
  Support/hotvModelArguments.cxx
  Support/hotvModelRun.cxx
  Support/hotvModelRunWriting.cxx
  Support/hotvProgressBar.cxx
  Support/hotvRawArguments.cxx
  Support/hotvRegularizerArguments.cxx
  Support/hotvRunArguments.cxx)
target_include_directories(HOTVApplication PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(HOTVApplication PUBLIC HOTV::IO HOTV::Preview PRIVATE HOTVLibrary::CLI11 HOTVLibrary::JSON)
hotv_set_up_target(HOTVApplication)

# The subcommands, which the Python package runs too.
add_library(HOTVSubcommands STATIC hotvSubcommands.cxx Commands/hotvConvert.cxx Commands/hotvInfo.cxx)
target_link_libraries(HOTVSubcommands PUBLIC HOTVApplication PRIVATE HOTVLibrary::Eigen HOTVLibrary::JSON)
hotv_set_up_target(HOTVSubcommands)

# hotv_add_subcommands(Module sources...) adds what needs that module, if it is built.
function(hotv_add_subcommands module)
  set(is_built 0)
  if(TARGET HOTV::${module})
    set(is_built 1)
    target_sources(HOTVSubcommands PRIVATE ${ARGN})
    target_link_libraries(HOTVSubcommands PRIVATE HOTV::${module})
  endif()
  string(TOUPPER ${module} name)
  target_compile_definitions(HOTVSubcommands PRIVATE HOTV_HAS_${name}=${is_built})
endfunction()

hotv_add_subcommands(Comparison Commands/hotvCompare.cxx)
hotv_add_subcommands(Denoising Commands/hotvDenoise.cxx Commands/hotvDualEnergy.cxx)
hotv_add_subcommands(Deconvolution Commands/hotvDeconvolve.cxx Commands/hotvPSF.cxx Support/hotvPSFArguments.cxx)
hotv_add_subcommands(DiffusionTensor Commands/hotvDTI.cxx)
hotv_add_subcommands(Susceptibility Commands/hotvQSM.cxx)
hotv_add_subcommands(MRI Commands/hotvMRI.cxx)
hotv_add_subcommands(Tomography Commands/hotvTomography.cxx Commands/hotvPET.cxx Support/hotvSinogramArguments.cxx)
hotv_add_subcommands(MRPET Commands/hotvMRPET.cxx)
hotv_add_subcommands(Reconstruction Commands/hotvInpaint.cxx Commands/hotvZoom.cxx Commands/hotvSinglePixel.cxx)
hotv_add_subcommands(Motion Commands/hotvFlow.cxx Commands/hotvStereo.cxx)
hotv_add_subcommands(Decompression Commands/hotvDecompress.cxx)
hotv_add_subcommands(Phantoms Commands/hotvPhantom.cxx)
hotv_add_subcommands(Manifold) # an option of denoise

# They do no work per voxel, and optimising their templates would double their build time.
target_compile_options(HOTVApplication PRIVATE -O1)
target_compile_options(HOTVSubcommands PRIVATE -O1)

add_executable(hotv hotvMain.cxx Support/hotvInterruption.cxx)
target_link_libraries(hotv PRIVATE HOTVSubcommands Threads::Threads)
hotv_set_up_target(hotv)
hotv_link_as_needed(hotv)

if(HOTV_INSTALL)
  install(TARGETS hotv)
  add_subdirectory(Manual)
  add_dependencies(installable hotv manual)
endif()

# The examples are built against the installed package; here only the one that a test runs is part of "all".
if(HOTV_IS_COMPLETE AND NOT SKBUILD)
  add_subdirectory(Examples EXCLUDE_FROM_ALL)
endif()
