hotv_add_tests(Program
  SOURCES
    hotvCommandLineTest.cxx
    hotvCompareTest.cxx
    hotvConvertTest.cxx
    hotvDenoiseTest.cxx
    hotvDTITest.cxx
    hotvFamilyTest.cxx
    hotvLinearProblemsTest.cxx
    hotvMeasuredNoiseTest.cxx
    hotvMemoryTest.cxx
    hotvMicroscopyTest.cxx
    hotvMotionTest.cxx
    hotvMRITest.cxx
    hotvPhantomTest.cxx
    hotvQSMTest.cxx
    hotvStudyTest.cxx
    hotvTomographyTest.cxx
  LIBRARIES HOTV::Testing HOTV::MRI HOTVApplication HOTVLibrary::JSON)
add_dependencies(ProgramTests hotv hotv-example-own-operator)
set_source_files_properties(hotvMRITest.cxx PROPERTIES COMPILE_DEFINITIONS HOTV_HAS_ISMRMRD=${HOTV_HAS_ISMRMRD})
