hotv_add_module(Tomography
  src/hotvBlurredProjector.cxx
  src/hotvCenterOfRotation.cxx
  src/hotvClassicalMethods.cxx
  src/hotvProjectionKernels.cxx
  src/hotvProjector.cxx
  src/hotvReconstructTomography.cxx
  src/hotvRowFilter.cxx
  src/hotvSinogramTerm.cxx
  src/hotvSinograms.cxx
  src/hotvTomographyMemory.cxx
  src/hotvTomographyPlan.cxx)

hotv_add_tests(Tomography
  SOURCES test/hotvProjectorTest.cxx test/hotvTomographyTest.cxx
  LIBRARIES HOTV::Tomography HOTVTestFilters)
