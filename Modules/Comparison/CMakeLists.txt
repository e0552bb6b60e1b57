hotv_add_module(Comparison src/hotvImageComparison.cxx src/hotvStructuralSimilarity.cxx)

hotv_add_tests(Comparison SOURCES test/hotvImageComparisonTest.cxx LIBRARIES HOTV::Testing)
