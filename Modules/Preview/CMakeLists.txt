hotv_add_module(Preview
  src/hotvCanvas.cxx
  src/hotvColorColumns.cxx
  src/hotvDisplayWindow.cxx
  src/hotvDrawPreview.cxx
  src/hotvPreview.cxx
  src/hotvSections.cxx)

hotv_add_tests(Preview
  SOURCES test/hotvDrawPreviewTest.cxx test/hotvPreviewTest.cxx
  LIBRARIES HOTV::Preview HOTV::Testing)
