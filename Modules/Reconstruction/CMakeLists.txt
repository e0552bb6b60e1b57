hotv_add_module(Reconstruction
  SOURCES
    src/hotvAreaAverage.cxx
    src/hotvInpaint.cxx
    src/hotvReconstruct.cxx
    src/hotvSinglePixel.cxx
    src/hotvZoom.cxx
  PUBLIC HOTV::Denoising)
