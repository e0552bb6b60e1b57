hotv_add_module(Pipeline
  src/hotvChannelPlans.cxx
  src/hotvCompanionFilter.cxx
  src/hotvComplexOutput.cxx
  src/hotvComponents.cxx
  src/hotvDerivedImage.cxx
  src/hotvException.cxx
  src/hotvFilterSupport.cxx
  src/hotvGeneralImage.cxx
  src/hotvGeneralModelFilter.cxx
  src/hotvGridAlignment.cxx
  src/hotvGridFrame.cxx
  src/hotvGuide.cxx
  src/hotvImageBridge.cxx
  src/hotvImageHeader.cxx
  src/hotvImageLayout.cxx
  src/hotvMemoryBudget.cxx
  src/hotvMemoryPlan.cxx
  src/hotvOptics.cxx
  src/hotvPixelAccess.cxx
  src/hotvPlanningEvent.cxx
  src/hotvReport.cxx
  src/hotvReportedSettings.cxx
  src/hotvStreamingPlan.cxx
  src/hotvVolumeStack.cxx)

add_library(HOTVTestFilters INTERFACE)
target_include_directories(HOTVTestFilters INTERFACE test)
target_link_libraries(HOTVTestFilters INTERFACE HOTVTestFields)
hotv_add_tests(Pipeline
  SOURCES test/hotvImageLayoutTest.cxx test/hotvReportTest.cxx
  LIBRARIES HOTV::Pipeline HOTVLibrary::JSON)
