hotv_add_module(Denoising
  src/hotvDenoise.cxx
  src/hotvDualEnergy.cxx
  src/hotvRefine.cxx
  src/hotvRefinementKernels.cxx)

hotv_add_tests(Denoising
  SOURCES
    test/hotvChannelsTest.cxx
    test/hotvDenoiseTest.cxx
    test/hotvDenoisingFilterTest.cxx
    test/hotvFamilyFilterTest.cxx
    test/hotvMeasuredNoiseTest.cxx
    test/hotvNoiseFilterTest.cxx
    test/hotvNoiseTypeTest.cxx
  LIBRARIES HOTV::Denoising HOTVTestFilters)
