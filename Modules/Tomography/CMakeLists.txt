hotv_add_module(Tomography
  SOURCES
    src/hotvBaselines.cxx
    src/hotvBlurredProjector.cxx
    src/hotvCenterOfRotation.cxx
    src/hotvProjectionKernels.cxx
    src/hotvProjector.cxx
    src/hotvReconstructMRPET.cxx
    src/hotvReconstructTomography.cxx
    src/hotvRowFilter.cxx
    src/hotvSinograms.cxx
    src/hotvSinogramTerm.cxx
    src/hotvTomographyPlan.cxx
  PUBLIC HOTV::MRI
  PRIVATE hwy::hwy
  HEADERS Eigen3::Eigen)

hotv_add_tests(Tomography
  SOURCES test/hotvProjectorTest.cxx test/hotvTomographyTest.cxx
  LIBRARIES HOTV::Tomography HOTVTestFilters)
