hotv_add_module(Reconstruction
  src/hotvAreaAverage.cxx
  src/hotvInpaint.cxx
  src/hotvReconstruct.cxx
  src/hotvSinglePixel.cxx
  src/hotvZoom.cxx)

hotv_add_tests(Reconstruction
  SOURCES test/hotvReconstructionFilterTest.cxx test/hotvReconstructionTest.cxx
  LIBRARIES HOTV::Reconstruction HOTVTestFilters)
