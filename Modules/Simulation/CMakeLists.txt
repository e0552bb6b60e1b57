hotv_add_module(Simulation src/hotvSimulateStudy.cxx)

hotv_add_tests(Simulation SOURCES test/hotvSimulateStudyTest.cxx LIBRARIES HOTV::Simulation)
