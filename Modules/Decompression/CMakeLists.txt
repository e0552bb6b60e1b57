hotv_add_module(Decompression
  SOURCES
    src/hotvBlockTransform.cxx
    src/hotvCodedPicture.cxx
    src/hotvDecompress.cxx
    src/hotvDecompressionOptions.cxx
    src/hotvDjVuMasks.cxx
    src/hotvDjVuPages.cxx
    src/hotvDjVuSource.cxx
    src/hotvIntervalTerm.cxx
    src/hotvIW44Picture.cxx
    src/hotvJPEG2000Blocks.cxx
    src/hotvJPEG2000Headers.cxx
    src/hotvJPEG2000Packets.cxx
    src/hotvJPEG2000Picture.cxx
    src/hotvJPEGPicture.cxx
    src/hotvLossyDICOMSource.cxx
    src/hotvMPEGCodes.cxx
    src/hotvMPEGDecoder.cxx
    src/hotvMPEGFrame.cxx
    src/hotvMPEGGroup.cxx
    src/hotvMPEGSlice.cxx
    src/hotvMPEGStream.cxx
    src/hotvPainter.cxx
    src/hotvPrediction.cxx
    src/hotvResidualTerm.cxx
    src/hotvSources.cxx
    src/hotvVideoSource.cxx
    src/hotvWaveletTransform.cxx
    src/hotvY4MSink.cxx
  PUBLIC HOTV::IO HOTV::Regularizers
  PRIVATE hwy::hwy JPEG::JPEG HOTVDjVuLibre HOTVLCMS)
# Without it, a loop with a choice in it is not vectorised. It changes no result.
set_source_files_properties(src/hotvIntervalTerm.cxx src/hotvPainter.cxx src/hotvResidualTerm.cxx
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
  LIBRARIES HOTV::Decompression HOTV::Testing HOTVTestFilters JPEG::JPEG HOTVLCMS)
if(HOTV_BUILD_TESTING)
  add_dependencies(DecompressionTests hotv)
endif()
