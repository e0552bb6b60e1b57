add_library(HOTVStepFitting STATIC hotvStepCases.cxx hotvStepFitting.cxx)
target_link_libraries(HOTVStepFitting PUBLIC HOTV::Planning
  PRIVATE HOTV::Deconvolution HOTV::Denoising HOTV::DiffusionTensor HOTV::MRI HOTV::Phantoms HOTV::Susceptibility
    HOTV::Tomography HOTVLibrary::Eigen)

add_executable(hotv-fit-steps hotvFitSteps.cxx)
target_link_libraries(hotv-fit-steps PRIVATE HOTVStepFitting HOTV::IO)
foreach(target HOTVStepFitting hotv-fit-steps)
  target_compile_options(${target} PRIVATE -O1)
  hotv_set_up_target(${target})
endforeach()

hotv_add_tests(Fitting SOURCES hotvStepFittingTest.cxx LIBRARIES HOTVStepFitting)
