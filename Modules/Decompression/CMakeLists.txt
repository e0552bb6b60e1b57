hotv_add_module(Decompression
  src/common/hotvBlockDCT.cxx
  src/common/hotvCodedPicture.cxx
  src/common/hotvCompressedSource.cxx
  src/common/hotvDecompress.cxx
  src/common/hotvDecompressingWriter.cxx
  src/common/hotvDecompressionOptions.cxx
  src/common/hotvInkTransform.cxx
  src/common/hotvIntervalTerm.cxx
  src/common/hotvLeftOutCodecs.cxx
  src/common/hotvPainter.cxx
  src/common/hotvPrediction.cxx
  src/common/hotvResidualTerm.cxx
  src/common/hotvWaveletTransform.cxx
  src/dicom/hotvLossyDICOMSource.cxx
  src/djvu/hotvDjVuPages.cxx
  src/djvu/hotvDjVuSource.cxx
  src/djvu/hotvIW44Picture.cxx
  src/jpeg2000/hotvJPEG2000Blocks.cxx
  src/jpeg2000/hotvJPEG2000Headers.cxx
  src/jpeg2000/hotvJPEG2000Packets.cxx
  src/jpeg2000/hotvJPEG2000Picture.cxx
  src/mpeg/hotvMPEGCodes.cxx
  src/mpeg/hotvMPEGDecoder.cxx
  src/mpeg/hotvMPEGFrame.cxx
  src/mpeg/hotvMPEGGroup.cxx
  src/mpeg/hotvMPEGSlice.cxx
  src/mpeg/hotvMPEGStream.cxx
  src/mpeg/hotvVideoSource.cxx
  src/mpeg/hotvY4MSink.cxx)
hotv_add_format_sources(Decompression JPEG src/jpeg/hotvJPEGPicture.cxx)
hotv_add_format_sources(Decompression DJVULIBRE src/djvu/hotvConfinement.cxx src/djvu/hotvDjVuMasks.cxx)
# Without it, a loop with a choice in it is not vectorised. It changes no result.
set_source_files_properties(src/common/hotvIntervalTerm.cxx src/common/hotvPainter.cxx src/common/hotvResidualTerm.cxx
  PROPERTIES COMPILE_OPTIONS -fno-trapping-math)

hotv_add_tests(Decompression
  SOURCES
    test/hotvDecodingTest.cxx
    test/hotvInkTest.cxx
    test/hotvIntervalsTest.cxx
    test/hotvProgramTest.cxx
    test/hotvTestCodecs.cxx
    test/hotvTransformTest.cxx
    test/hotvVideoTest.cxx
  LIBRARIES HOTV::Decompression HOTV::Testing HOTVTestFilters HOTVLibrary::JPEG HOTVLibrary::LCMS)
if(TARGET DecompressionTests)
  add_dependencies(DecompressionTests hotv)
  hotv_add_format_tests(Decompression DjVuLibre test/hotvConfinementTest.cxx)
endif()
