hotv_add_module(Pipeline
  SOURCES
    src/hotvException.cxx
    src/hotvFilterSupport.cxx
    src/hotvImageLayout.cxx
    src/hotvPixelAccess.cxx
  PUBLIC HOTV::Solvers HOTVPipelineITK)

hotv_add_tests(Pipeline SOURCES test/hotvImageLayoutTest.cxx LIBRARIES HOTV::Pipeline)
