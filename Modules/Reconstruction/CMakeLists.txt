hotv_add_module(Reconstruction
  SOURCES
    src/hotvAreaAverage.cxx
    src/hotvInpaint.cxx
    src/hotvReconstruct.cxx
    src/hotvSinglePixel.cxx
    src/hotvZoom.cxx
  PUBLIC HOTV::Denoising)

hotv_add_tests(Reconstruction
  SOURCES test/hotvReconstructionFilterTest.cxx test/hotvReconstructionTest.cxx
  LIBRARIES HOTV::Reconstruction HOTVTestFilters)
