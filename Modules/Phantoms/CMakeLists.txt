hotv_add_module(Phantoms
  src/hotvPhantomImageSource.cxx
  src/hotvPhantomShapes.cxx
  src/hotvPhantomSinograms.cxx
  src/hotvPhantomStudies.cxx
  src/hotvPhantoms.cxx)
