hotv_add_module(Susceptibility
  SOURCES
    src/hotvCompactStencil.cxx
    src/hotvDipoleConstraint.cxx
    src/hotvDipoleKernels.cxx
    src/hotvEchoCombination.cxx
    src/hotvMapSusceptibility.cxx
    src/hotvPhaseRange.cxx
    src/hotvPhaseUnwrapping.cxx
    src/hotvScanPreparation.cxx
    src/hotvScanSettings.cxx
    src/hotvSources.cxx
  PUBLIC HOTV::Denoising HOTV::IO
  PRIVATE hwy::hwy)

hotv_add_tests(Susceptibility
  SOURCES test/hotvPhaseTest.cxx test/hotvSusceptibilityFilterTest.cxx test/hotvSusceptibilityTest.cxx
  LIBRARIES HOTV::Susceptibility HOTVTestFilters)
