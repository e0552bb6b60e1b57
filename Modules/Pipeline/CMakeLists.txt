hotv_add_module(Pipeline
  src/hotvComponents.cxx
  src/hotvException.cxx
  src/hotvFilterSupport.cxx
  src/hotvGridAlignment.cxx
  src/hotvImageBridge.cxx
  src/hotvImageHeader.cxx
  src/hotvImageLayout.cxx
  src/hotvPixelAccess.cxx)

add_library(HOTVTestFilters INTERFACE)
target_include_directories(HOTVTestFilters INTERFACE test)
target_link_libraries(HOTVTestFilters INTERFACE HOTVTestFields)
hotv_add_tests(Pipeline SOURCES test/hotvImageLayoutTest.cxx LIBRARIES HOTV::Pipeline)
