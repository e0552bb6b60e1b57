set(TARGETS Baseline Core Decompression Deconvolution Denoising DiffusionTensor IO MRI Manifold Motion Pipeline Reconstruction Regularizers Solvers Susceptibility Tomography)
set(Baseline_BRINGS Baseline Core IO Pipeline Solvers)
set(Baseline_HEADERS
  hotvBaseline.h
  hotvBaselineStore.h)
set(Core_BRINGS Core)
set(Core_HEADERS
  hotvBuffer.h
  hotvCheckpoint.h
  hotvError.h
  hotvField.h
  hotvFourierTransform.h
  hotvGaussianBlur.h
  hotvGrid.h
  hotvInstructionSets.h
  hotvMorphology.h
  hotvRandom.h
  hotvStatistics.h
  hotvStopwatch.h
  hotvThreads.h
  hotvVersion.h)
set(Decompression_BRINGS Core Decompression IO Pipeline Regularizers Solvers)
set(Decompression_HEADERS
  hotvDecompressingImageReader.h
  hotvDecompressionOptions.h)
set(Deconvolution_BRINGS Core Deconvolution Denoising Pipeline Regularizers Solvers)
set(Deconvolution_HEADERS
  hotvDeconvolutionImageFilter.h
  hotvDeconvolve.h
  hotvPointSpreadFunction.h)
set(Denoising_BRINGS Core Denoising Pipeline Regularizers Solvers)
set(Denoising_HEADERS
  hotvAnisotropicTVDenoisingImageFilter.h
  hotvDataPreparation.h
  hotvDenoise.h
  hotvDenoisingImageFilter.h
  hotvDenoisingImageFilterBase.h
  hotvDirectionalICTGVDenoisingImageFilter.h
  hotvDualEnergy.h
  hotvDualEnergyDenoisingImageFilter.h
  hotvGuidedDenoisingImageFilters.h
  hotvHuberTVDenoisingImageFilter.h
  hotvICTGVDenoisingImageFilter.h
  hotvICTVDenoisingImageFilter.h
  hotvImageSample.h
  hotvLaplacianTVDenoisingImageFilter.h
  hotvMinimizer.h
  hotvModelOptions.h
  hotvModelPlan.h
  hotvMultichannelDenoisingImageFilter.h
  hotvNoiseModel.h
  hotvOscillationICTGVDenoisingImageFilter.h
  hotvOscillationTGVDenoisingImageFilter.h
  hotvPlanAndApply.h
  hotvRegularizedImageFilter.h
  hotvRiskEstimator.h
  hotvSampleStatistics.h
  hotvSmoothTVDenoisingImageFilter.h
  hotvTGVDenoisingImageFilter.h
  hotvTVDenoisingImageFilter.h
  hotvTVSumDenoisingImageFilter.h
  hotvTensorTGVDenoisingImageFilter.h)
set(DiffusionTensor_BRINGS Core Denoising DiffusionTensor IO Pipeline Regularizers Solvers)
set(DiffusionTensor_HEADERS
  hotvDiffusionTensorDenoisingImageFilter.h
  hotvDiffusionTensorReconstructionImageFilter.h
  hotvDiffusionTensors.h
  hotvTensorImageFilterBase.h
  hotvTensorMaps.h
  hotvTensorPlan.h)
set(IO_BRINGS Core IO Pipeline Solvers)
set(IO_HEADERS
  hotvAcquisition.h
  hotvDICOMSeriesReader.h
  hotvDICOMSeriesWriter.h
  hotvFileOptions.h
  hotvImageComparison.h
  hotvImageReader.h
  hotvImageReaderBase.h
  hotvImageWriter.h
  hotvImageWriterBase.h
  hotvSeriesList.h
  hotvTiltSeriesReader.h)
set(MRI_BRINGS Core Denoising IO MRI Pipeline Regularizers Solvers)
set(MRI_HEADERS
  hotvKSpace.h
  hotvMRIReconstructionImageFilter.h
  hotvReconstructMRI.h)
set(Manifold_BRINGS Core Denoising Manifold Pipeline Regularizers Solvers)
set(Manifold_HEADERS
  hotvDenoiseOnManifold.h
  hotvManifoldDenoisingImageFilter.h)
set(Motion_BRINGS Core Denoising Motion Pipeline Regularizers Solvers)
set(Motion_HEADERS
  hotvEstimateDisparity.h
  hotvEstimateFlow.h
  hotvImagePairFilter.h
  hotvOpticalFlowImageFilter.h
  hotvStereoImageFilter.h)
set(Pipeline_BRINGS Core Pipeline Solvers)
set(Pipeline_HEADERS
  hotvAxisRole.h
  hotvException.h
  hotvFilterMacros.h
  hotvFilterSupport.h
  hotvImageGrid.h
  hotvImageLayout.h
  hotvMetaData.h
  hotvModelImageFilter.h
  hotvPixelAccess.h)
set(Reconstruction_BRINGS Core Denoising Pipeline Reconstruction Regularizers Solvers)
set(Reconstruction_HEADERS
  hotvInpaint.h
  hotvInpaintingImageFilter.h
  hotvReconstruct.h
  hotvReconstructionImageFilter.h
  hotvSinglePixel.h
  hotvSinglePixelImageFilter.h
  hotvWholeImageFilter.h
  hotvZoom.h
  hotvZoomImageFilter.h)
set(Regularizers_BRINGS Core Regularizers Solvers)
set(Regularizers_HEADERS
  hotvAnisotropicTVRegularizer.h
  hotvChannelCoupling.h
  hotvDifferenceTGVRegularizer.h
  hotvDirectionalICTGVRegularizer.h
  hotvGuidedRegularizers.h
  hotvICTGVRegularizer.h
  hotvICTVRegularizer.h
  hotvLaplacianTVRegularizer.h
  hotvOscillationRegularizers.h
  hotvRoundedTVRegularizers.h
  hotvStencilRegularizer.h
  hotvTGVRegularizer.h
  hotvTVRegularizer.h
  hotvTVSumRegularizer.h
  hotvTensorTGVRegularizer.h)
set(Solvers_BRINGS Core Solvers)
set(Solvers_HEADERS
  hotvDataTerm.h
  hotvFixedSteps.h
  hotvGaussianDataTerm.h
  hotvLinearOperator.h
  hotvNoiseDataTerm.h
  hotvNoiseType.h
  hotvPreconditionedTerm.h
  hotvProblem.h
  hotvRegularizer.h
  hotvSolver.h
  hotvSolverOptions.h
  hotvSummary.h
  hotvSweep.h
  hotvTactics.h)
set(Susceptibility_BRINGS Core Denoising IO Pipeline Regularizers Solvers Susceptibility)
set(Susceptibility_HEADERS
  hotvMapSusceptibility.h
  hotvPhaseRange.h
  hotvScanSettings.h
  hotvSusceptibilityImageFilter.h)
set(Tomography_BRINGS Core Denoising IO MRI Pipeline Regularizers Solvers Tomography)
set(Tomography_HEADERS
  hotvMRPETImageFilter.h
  hotvPETImageFilter.h
  hotvParallelBeam.h
  hotvReconstructMRPET.h
  hotvReconstructTomography.h
  hotvTomographyImageFilter.h)
