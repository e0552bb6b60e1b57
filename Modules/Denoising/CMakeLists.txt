hotv_add_module(Denoising src/hotvDenoise.cxx src/hotvDualEnergy.cxx)

hotv_add_tests(Denoising
  SOURCES
    test/hotvDenoiseTest.cxx
    test/hotvDenoisingFilterTest.cxx
    test/hotvFamilyFilterTest.cxx
    test/hotvNoiseTypeTest.cxx
  LIBRARIES HOTV::Denoising HOTVTestFilters)
