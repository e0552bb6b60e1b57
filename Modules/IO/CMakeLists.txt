hotv_add_module(IO
  src/common/hotvByteReader.cxx
  src/common/hotvByteStreams.cxx
  src/common/hotvDeflater.cxx
  src/common/hotvEchoFiles.cxx
  src/common/hotvEchoInputs.cxx
  src/common/hotvFileErrors.cxx
  src/common/hotvFileFormats.cxx
  src/common/hotvFileOptions.cxx
  src/common/hotvInputFiles.cxx
  src/common/hotvLeftOutFormats.cxx
  src/common/hotvMeasurementFiles.cxx
  src/common/hotvMemoryFiles.cxx
  src/common/hotvNumberTable.cxx
  src/common/hotvNumberedFiles.cxx
  src/common/hotvReadMeasurements.cxx
  src/common/hotvReplacement.cxx
  src/common/hotvRunFiles.cxx
  src/common/hotvSeriesList.cxx
  src/common/hotvSeriesSelector.cxx
  src/common/hotvSlabWriter.cxx
  src/common/hotvSliceSpool.cxx
  src/common/hotvStagedOutput.cxx
  src/common/hotvStoredType.cxx
  src/common/hotvTensorFrames.cxx
  src/common/hotvTypedSink.cxx
  src/common/hotvUnits.cxx
  src/dicom/hotvDICOMFile.cxx
  src/mrc/hotvMRCHeader.cxx
  src/mrc/hotvMRCSink.cxx
  src/mrc/hotvMRCSource.cxx
  src/nrrd/hotvNRRDDiffusion.cxx
  src/nrrd/hotvNRRDFile.cxx
  src/nrrd/hotvNRRDSink.cxx
  src/nrrd/hotvNRRDSource.cxx
  src/pictures/hotvColorProfile.cxx
  src/pictures/hotvFileChecks.cxx
  src/pictures/hotvFloatPictures.cxx
  src/pictures/hotvImageIOFactory.cxx
  src/pictures/hotvImageIOFormats.cxx
  src/projections/hotvRecordedAngles.cxx
  src/projections/hotvTiltSeries.cxx
  src/projections/hotvViewPreparation.cxx
  src/projections/hotvViewProfiles.cxx
  src/raw/hotvArrayFiles.cxx
  src/raw/hotvKSpaceInputs.cxx
  src/raw/hotvRawArrays.cxx
  src/raw/hotvRawSource.cxx
  src/raw/hotvSensitivityFile.cxx
  src/sidecars/hotvBIDS.cxx
  src/sidecars/hotvConvertedEchoes.cxx
  src/sidecars/hotvDiffusionFiles.cxx
  src/sidecars/hotvGradientTable.cxx
  src/sidecars/hotvSidecarGrid.cxx
  src/sidecars/hotvSidecarSearch.cxx
  src/sidecars/hotvSidecars.cxx)
hotv_add_format_sources(IO DCMTK
  src/dicom/hotvDCMTK.cxx
  src/dicom/hotvDICOMAcquisition.cxx
  src/dicom/hotvDICOMContrast.cxx
  src/dicom/hotvDICOMCopies.cxx
  src/dicom/hotvDICOMDerivation.cxx
  src/dicom/hotvDICOMDiffusion.cxx
  src/dicom/hotvDICOMEncoding.cxx
  src/dicom/hotvDICOMFourthAxis.cxx
  src/dicom/hotvDICOMFrameVectors.cxx
  src/dicom/hotvDICOMFrames.cxx
  src/dicom/hotvDICOMMosaic.cxx
  src/dicom/hotvDICOMNuclear.cxx
  src/dicom/hotvDICOMParts.cxx
  src/dicom/hotvDICOMPhaseEncoding.cxx
  src/dicom/hotvDICOMPixels.cxx
  src/dicom/hotvDICOMPrivate.cxx
  src/dicom/hotvDICOMSeriesList.cxx
  src/dicom/hotvDICOMSink.cxx
  src/dicom/hotvDICOMSlice.cxx
  src/dicom/hotvDICOMSource.cxx
  src/dicom/hotvDICOMStack.cxx
  src/dicom/hotvDICOMStudy.cxx
  src/dicom/hotvDICOMValues.cxx
  src/dicom/hotvDICOMVendors.cxx
  src/dicom/hotvDICOMVolumes.cxx
  src/dicom/hotvFrozenAttributes.cxx
  src/dicom/hotvSiemensCSA.cxx)
hotv_add_format_sources(IO OPENJPEG src/dicom/hotvJPEG2000.cxx)
hotv_add_format_sources(IO NIFTI
  src/nifti/hotvNIfTIGeometry.cxx
  src/nifti/hotvNIfTIHeader.cxx
  src/nifti/hotvNIfTISink.cxx
  src/nifti/hotvNIfTISource.cxx)
hotv_add_format_sources(IO PUGIXML
  src/tiff/hotvOMEOptics.cxx
  src/tiff/hotvOMEReading.cxx
  src/tiff/hotvOMEWriting.cxx)
hotv_add_format_sources(IO TIFF
  src/tiff/hotvTIFFFile.cxx
  src/tiff/hotvTIFFPage.cxx
  src/tiff/hotvTIFFSink.cxx
  src/tiff/hotvTIFFSource.cxx
  src/tiff/hotvTIFFStack.cxx)
hotv_add_format_sources(IO HDF5 src/projections/hotvDataExchange.cxx)
hotv_add_format_sources(IO ISMRMRD src/raw/hotvFastMRI.cxx src/raw/hotvISMRMRD.cxx src/raw/hotvISMRMRDFile.cxx
  src/raw/hotvISMRMRDHeader.cxx src/raw/hotvReadoutCrop.cxx src/raw/hotvReadoutIndex.cxx)
if(HOTV_HAS_OPENJPEG)
  # Before ITK's folder, which has an older header of the same name.
  target_include_directories(HOTVIO SYSTEM PRIVATE ${HOTV_OPENJPEG_INCLUDE_DIR})
endif()

hotv_add_tests(IO
  SOURCES
    test/hotvArchiveTest.cxx
    test/hotvDICOMAxesTest.cxx
    test/hotvDICOMBuilder.cxx
    test/hotvDICOMClassesTest.cxx
    test/hotvDICOMDiffusionTest.cxx
    test/hotvDICOMHandingOnTest.cxx
    test/hotvDICOMReadingTest.cxx
    test/hotvDICOMVolumesTest.cxx
    test/hotvDICOMWritingTest.cxx
    test/hotvFailingDiskTest.cxx
    test/hotvImageIOFactoryTest.cxx
    test/hotvImageIOFormatsTest.cxx
    test/hotvMRCTest.cxx
    test/hotvNIfTITest.cxx
    test/hotvNRRDTest.cxx
    test/hotvOutputTypeTest.cxx
    test/hotvOverwritingTest.cxx
    test/hotvPipelineTest.cxx
    test/hotvRawScanTest.cxx
    test/hotvRunFilesTest.cxx
    test/hotvScanInputsTest.cxx
    test/hotvSidecarTest.cxx
    test/hotvTIFFTest.cxx
    test/hotvMicroscopeViewsTest.cxx
    test/hotvTiltSeriesTest.cxx
  LIBRARIES HOTVLibrary::OpenJPEG HOTVLibrary::ITKFormats HOTV::Testing HOTVLibrary::DCMTK HOTVLibrary::HDF5
    HOTVLibrary::JSON HOTVLibrary::NIfTI HOTVLibrary::TIFF HOTVLibrary::ZLIB)
if(TARGET IOTests)
  target_link_options(IOTests PRIVATE LINKER:--wrap=rename,--wrap=renameat2,--wrap=fsync) # for a disk that fails
  hotv_add_format_tests(IO ISMRMRD test/hotvScannerFilesTest.cxx)
endif()
