hotv_add_module(Regularizers
  SOURCES
    src/hotvAnisotropicTVRegularizer.cxx
    src/hotvConvolutionKernels.cxx
    src/hotvDifferenceTGVRegularizer.cxx
    src/hotvDirectionalICTGVRegularizer.cxx
    src/hotvExistence.cxx
    src/hotvGeneralSweep.cxx
    src/hotvGuidedRegularizers.cxx
    src/hotvICTGVRegularizer.cxx
    src/hotvICTVRegularizer.cxx
    src/hotvLaplacianTVRegularizer.cxx
    src/hotvLinearCombination.cxx
    src/hotvModulation.cxx
    src/hotvMovementProbe.cxx
    src/hotvNorm.cxx
    src/hotvOscillationRegularizers.cxx
    src/hotvPlainSweep.cxx
    src/hotvRoundedTVRegularizers.cxx
    src/hotvRowKernels.cxx
    src/hotvScalarKernels.cxx
    src/hotvStencil.cxx
    src/hotvStencilOperator.cxx
    src/hotvStencilRegularizer.cxx
    src/hotvStencilSweep.cxx
    src/hotvSweepSchedule.cxx
    src/hotvTGVRegularizer.cxx
    src/hotvTVRegularizer.cxx
    src/hotvTVSumRegularizer.cxx
    src/hotvTensorKernels.cxx
    src/hotvTensorTGVRegularizer.cxx
    src/hotvTexture.cxx
    src/hotvTunedSweep.cxx
  PUBLIC HOTV::Solvers
  PRIVATE hwy::hwy
  HEADERS Eigen3::Eigen)

hotv_add_tests(Regularizers
  SOURCES
    test/hotvAlgorithmTest.cxx
    test/hotvFamilyTest.cxx
    test/hotvGuidedTest.cxx
    test/hotvMinimizerTest.cxx
    test/hotvNormTest.cxx
    test/hotvStencilTest.cxx
    test/hotvTunedSweepTest.cxx
  LIBRARIES HOTV::Regularizers HOTVTestFields Eigen3::Eigen)

# Neither option limits where the code runs. Intel's server cores of the Skylake family, which are common in clouds,
# decode a loop slowly if one of its jumps crosses a 32-byte boundary.
include(CheckCXXCompilerFlag)
set(tuning -mtune=skylake-avx512 -Wa,-mbranches-within-32B-boundaries)
check_cxx_compiler_flag("${tuning}" HOTV_HAS_X86_TUNING)
if(HOTV_HAS_X86_TUNING)
  set_source_files_properties(src/hotvConvolutionKernels.cxx src/hotvScalarKernels.cxx src/hotvTensorKernels.cxx
    src/hotvTunedSweep.cxx PROPERTIES COMPILE_OPTIONS "${tuning}")
endif()
