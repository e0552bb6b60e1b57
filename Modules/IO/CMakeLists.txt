hotv_add_module(IO
  SOURCES
    src/hotvArrayFiles.cxx
    src/hotvBIDS.cxx
    src/hotvByteReader.cxx
    src/hotvByteStreams.cxx
    src/hotvColorProfile.cxx
    src/hotvComponents.cxx
    src/hotvDataExchange.cxx
    src/hotvDCMTK.cxx
    src/hotvDICOMContrast.cxx
    src/hotvDICOMDerivation.cxx
    src/hotvDICOMEncoding.cxx
    src/hotvDICOMFile.cxx
    src/hotvDICOMFrames.cxx
    src/hotvDICOMMosaic.cxx
    src/hotvDICOMPixels.cxx
    src/hotvDICOMSink.cxx
    src/hotvDICOMSlice.cxx
    src/hotvDICOMSource.cxx
    src/hotvDICOMStack.cxx
    src/hotvDICOMStudy.cxx
    src/hotvDICOMVendors.cxx
    src/hotvDICOMVolumes.cxx
    src/hotvFileChecks.cxx
    src/hotvFileFormats.cxx
    src/hotvFileOptions.cxx
    src/hotvFloatPictures.cxx
    src/hotvGradientTable.cxx
    src/hotvGridAlignment.cxx
    src/hotvImageBridge.cxx
    src/hotvImageComparison.cxx
    src/hotvImageHeader.cxx
    src/hotvImageIOFormats.cxx
    src/hotvISMRMRD.cxx
    src/hotvISMRMRDFile.cxx
    src/hotvJPEG2000.cxx
    src/hotvMemoryFiles.cxx
    src/hotvMessages.cxx
    src/hotvMRC.cxx
    src/hotvNIfTIGeometry.cxx
    src/hotvNIfTIHeader.cxx
    src/hotvNIfTISink.cxx
    src/hotvNIfTISource.cxx
    src/hotvNRRDDiffusion.cxx
    src/hotvNumberTable.cxx
    src/hotvPictureDepth.cxx
    src/hotvRawArrays.cxx
    src/hotvSeriesList.cxx
    src/hotvSidecars.cxx
    src/hotvSiemensCSA.cxx
    src/hotvStagedOutput.cxx
    src/hotvStructuralSimilarity.cxx
    src/hotvTIFFCheck.cxx
    src/hotvTiltSeries.cxx
  PUBLIC HOTV::Pipeline
  PRIVATE
    HOTVImageIOITK DCMTK::dcmdata DCMTK::dcmjpeg DCMTK::dcmjpls TIFF::TIFF ZLIB::ZLIB
    HOTVNIfTI HOTVOpenJPEG HOTVISAL HDF5::HDF5 ISMRMRD::ISMRMRD
  HEADERS nlohmann_json::nlohmann_json)
# Before ITK's folder, which has an older header of the same name.
target_include_directories(HOTVIO SYSTEM PRIVATE ${HOTV_OPENJPEG_INCLUDE_DIR})

hotv_add_tests(IO
  SOURCES
    test/hotvDICOMBuilder.cxx
    test/hotvDICOMDiffusionTest.cxx
    test/hotvDICOMReadingTest.cxx
    test/hotvDICOMVolumesTest.cxx
    test/hotvDICOMWritingTest.cxx
    test/hotvImageComparisonTest.cxx
    test/hotvImageIOFormatsTest.cxx
    test/hotvNIfTITest.cxx
    test/hotvOverwritingTest.cxx
    test/hotvPipelineTest.cxx
    test/hotvRawScanTest.cxx
    test/hotvSidecarTest.cxx
    test/hotvTiltSeriesTest.cxx
  LIBRARIES HOTVOpenJPEG HDF5::HDF5 ISMRMRD::ISMRMRD HOTV::Testing DCMTK::dcmdata DCMTK::dcmjpeg DCMTK::dcmjpls TIFF::TIFF ZLIB::ZLIB
    HOTVNIfTI)
