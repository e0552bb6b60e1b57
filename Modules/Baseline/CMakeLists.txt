# Only its header uses GoogleTest, so the test program brings its own.
hotv_add_module(Baseline src/hotvBaselineStore.cxx)

hotv_add_tests(Harness SOURCES test/hotvBaselineTest.cxx LIBRARIES HOTV::Testing)
