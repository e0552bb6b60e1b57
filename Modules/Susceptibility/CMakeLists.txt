hotv_add_module(Susceptibility
  src/hotvCoilCombination.cxx
  src/hotvCompactStencil.cxx
  src/hotvDipoleConstraint.cxx
  src/hotvDipoleKernels.cxx
  src/hotvEchoCombination.cxx
  src/hotvFieldLaplacian.cxx
  src/hotvFieldSpectrum.cxx
  src/hotvJointDipoleConstraint.cxx
  src/hotvMapSusceptibility.cxx
  src/hotvPhaseRange.cxx
  src/hotvPhaseUnwrapping.cxx
  src/hotvPlaneSpectrum.cxx
  src/hotvScanPreparation.cxx
  src/hotvScanSettings.cxx
  src/hotvSmoothPhase.cxx
  src/hotvStencilSymbol.cxx
  src/hotvVoxelRuns.cxx)
hotv_trust_eigen(src/hotvSmoothPhase.cxx)

hotv_add_tests(Susceptibility
  SOURCES
    test/hotvDipoleConstraintTest.cxx
    test/hotvPhaseTest.cxx
    test/hotvRealScansTest.cxx
    test/hotvSusceptibilityFilterTest.cxx
    test/hotvSusceptibilityTest.cxx
  LIBRARIES HOTV::Susceptibility HOTVTestFilters HOTVTestHead)
