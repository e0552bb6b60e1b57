hotv_add_module(Regularizers
  src/family/hotvAnisotropicTVRegularizer.cxx
  src/family/hotvCustomRegularizer.cxx
  src/family/hotvDifferenceTGVRegularizer.cxx
  src/family/hotvDirectionalICTGVRegularizer.cxx
  src/family/hotvGuidedRegularizers.cxx
  src/family/hotvICTGVRegularizer.cxx
  src/family/hotvICTVRegularizer.cxx
  src/family/hotvLaplacianTVRegularizer.cxx
  src/family/hotvOscillationRegularizers.cxx
  src/family/hotvRoundedTVRegularizers.cxx
  src/family/hotvTGVRegularizer.cxx
  src/family/hotvTVRegularizer.cxx
  src/family/hotvTVSumRegularizer.cxx
  src/family/hotvTensorTGVRegularizer.cxx
  src/family/hotvTexture.cxx
  src/kernels/hotvConvolutionKernels.cxx
  src/kernels/hotvHalfKernels.cxx
  src/kernels/hotvLocalScales.cxx
  src/kernels/hotvPairedSweep.cxx
  src/kernels/hotvRowKernels.cxx
  src/kernels/hotvRowState.cxx
  src/kernels/hotvRowWalker.cxx
  src/kernels/hotvScalarKernels.cxx
  src/kernels/hotvSweepSchedule.cxx
  src/kernels/hotvTensorKernels.cxx
  src/kernels/hotvTunedSweep.cxx
  src/stencil/hotvExistence.cxx
  src/stencil/hotvGeneralSweep.cxx
  src/stencil/hotvLinearCombination.cxx
  src/stencil/hotvModulation.cxx
  src/stencil/hotvMovementProbe.cxx
  src/stencil/hotvNorm.cxx
  src/stencil/hotvPlainSweep.cxx
  src/stencil/hotvStencil.cxx
  src/stencil/hotvStencilOperator.cxx
  src/stencil/hotvStencilRegularizer.cxx
  src/stencil/hotvStencilSweep.cxx)

hotv_add_tests(Regularizers
  SOURCES
    test/hotvAlgorithmTest.cxx
    test/hotvCustomRegularizerTest.cxx
    test/hotvFamilyTest.cxx
    test/hotvGuidedTest.cxx
    test/hotvMinimizerTest.cxx
    test/hotvNormTest.cxx
    test/hotvPairedSweepTest.cxx
    test/hotvStencilTest.cxx
    test/hotvTunedSweepTest.cxx
  LIBRARIES HOTV::Regularizers HOTVTestFields HOTVLibrary::Eigen)

# Neither option limits where the code runs. Intel's server cores of the Skylake family, which are common in clouds,
# decode a loop slowly if one of its jumps crosses a 32-byte boundary.
include(CheckCXXCompilerFlag)
set(tuning -mtune=skylake-avx512 -Wa,-mbranches-within-32B-boundaries)
check_cxx_compiler_flag("${tuning}" HOTV_HAS_X86_TUNING)
if(HOTV_HAS_X86_TUNING)
  set_source_files_properties(src/kernels/hotvConvolutionKernels.cxx src/kernels/hotvHalfKernels.cxx src/kernels/hotvPairedSweep.cxx
    src/kernels/hotvScalarKernels.cxx src/kernels/hotvTensorKernels.cxx src/kernels/hotvTunedSweep.cxx
    PROPERTIES COMPILE_OPTIONS "${tuning}")
endif()
