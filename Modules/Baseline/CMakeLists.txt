# Only its header uses GoogleTest, so the test program brings its own.
hotv_add_module(Baseline SOURCES src/hotvBaselineStore.cxx PUBLIC HOTV::IO)

hotv_add_tests(Harness SOURCES test/hotvBaselineTest.cxx LIBRARIES HOTV::Testing)
