hotv_find_itk(HOTVImageIOITK ITKIOMeta ITKIONRRD ITKIOPNG ITKIOTIFF)
find_package(DCMTK REQUIRED CONFIG)
find_package(nlohmann_json 3.9 REQUIRED CONFIG)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(ISMRMRD 1.8 REQUIRED CONFIG)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)
# Debian's CMake package for the NIfTI library names files that it does not install, as does that for OpenJPEG,
# and ISA-L has none.
find_path(HOTV_NIFTI_INCLUDE_DIR nifti2_io.h PATH_SUFFIXES nifti REQUIRED)
find_library(HOTV_NIFTI_LIBRARY nifti2 REQUIRED)
find_path(HOTV_OPENJPEG_INCLUDE_DIR openjpeg.h PATH_SUFFIXES openjpeg-2.5 openjpeg-2.4 REQUIRED)
find_library(HOTV_OPENJPEG_LIBRARY openjp2 REQUIRED)
find_path(HOTV_ISAL_INCLUDE_DIR isa-l/igzip_lib.h REQUIRED)
find_library(HOTV_ISAL_LIBRARY isal REQUIRED)

hotv_add_module(IO
  SOURCES
    src/hotvArrayFiles.cxx
    src/hotvBIDS.cxx
    src/hotvByteReader.cxx
    src/hotvByteStreams.cxx
    src/hotvComponents.cxx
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
    src/hotvGradientTable.cxx
    src/hotvGridAlignment.cxx
    src/hotvImageBridge.cxx
    src/hotvImageComparison.cxx
    src/hotvImageHeader.cxx
    src/hotvImageIOFormats.cxx
    src/hotvISMRMRD.cxx
    src/hotvISMRMRDFile.cxx
    src/hotvJPEG2000.cxx
    src/hotvMessages.cxx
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
  PUBLIC HOTV::Pipeline
  PRIVATE
    HOTVImageIOITK DCMTK::dcmdata DCMTK::dcmjpeg DCMTK::dcmjpls TIFF::TIFF ZLIB::ZLIB
    ${HOTV_NIFTI_LIBRARY} ${HOTV_OPENJPEG_LIBRARY} ${HOTV_ISAL_LIBRARY} nlohmann_json::nlohmann_json
    HDF5::HDF5 ISMRMRD::ISMRMRD)
target_include_directories(HOTVIO SYSTEM PRIVATE
  ${HOTV_NIFTI_INCLUDE_DIR} ${HOTV_OPENJPEG_INCLUDE_DIR} ${HOTV_ISAL_INCLUDE_DIR})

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
  LIBRARIES ISMRMRD::ISMRMRD HOTV::Testing DCMTK::dcmdata DCMTK::dcmjpeg DCMTK::dcmjpls TIFF::TIFF ZLIB::ZLIB
    ${HOTV_NIFTI_LIBRARY} ${HOTV_OPENJPEG_LIBRARY})
if(TARGET IOTests)
  target_include_directories(IOTests SYSTEM PRIVATE ${HOTV_NIFTI_INCLUDE_DIR} ${HOTV_OPENJPEG_INCLUDE_DIR})
endif()
