hotv_add_module(Core
  src/hotvBlockSums.cxx
  src/hotvBuffer.cxx
  src/hotvCheckpoint.cxx
  src/hotvField.cxx
  src/hotvFourierTransform.cxx
  src/hotvGaussianBlur.cxx
  src/hotvGrid.cxx
  src/hotvInstructionSets.cxx
  src/hotvMessages.cxx
  src/hotvMorphology.cxx
  src/hotvProcessorQuota.cxx
  src/hotvStatistics.cxx
  src/hotvSystemMemory.cxx
  src/hotvTeam.cxx
  src/hotvThreads.cxx
  src/hotvVersion.cxx)
set_source_files_properties(src/hotvVersion.cxx PROPERTIES COMPILE_DEFINITIONS HOTV_VERSION="${PROJECT_VERSION}")

add_library(HOTVTestFields INTERFACE)
target_include_directories(HOTVTestFields INTERFACE test)
hotv_add_tests(Core
  SOURCES test/hotvCoreTest.cxx test/hotvFourierTransformTest.cxx test/hotvMorphologyTest.cxx test/hotvTeamTest.cxx
  LIBRARIES HOTV::Core)
