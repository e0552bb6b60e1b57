hotv_add_module(Phantoms
  src/hotvPhantomShapes.cxx
  src/hotvPhantomSinograms.cxx
  src/hotvPhantomStudies.cxx
  src/hotvPhantoms.cxx)
