#ifndef hotvDecompressingSource_h
#define hotvDecompressingSource_h

#include "detail/hotvSliceSink.h"
#include "detail/hotvSliceSource.h"
#include "hotvDecompressionOptions.h"
#include "hotvSummary.h"

namespace hotv::detail
{

/** What a run has done so far, and how it goes on. */
struct Decompression
{
  DecompressionOptions options; ///< with the memory as a number
  std::string format;
  RegularizerPointer regularizer = {}; ///< as used
  Summary summary = {};                ///< of the worst tile
  std::string defaultName = "tgv";     ///< of that regulariser on the command line, if the options name none
  int pages = 1;
  /** The part of the whole that the present picture makes up. */
  double progressBefore = 0;
  double progressShare = 1;
};

/** Opens a JPEG, JPEG 2000, DjVu or MPEG-2 file by its content, or a DICOM file or folder. `run` has the options. */
std::unique_ptr<SliceSource> OpenDecompressed(const std::filesystem::path& path, const ReadingOptions& reading,
                                              const std::shared_ptr<Decompression>& run);

/** For a video that was opened with `keepsYCbCr`. It takes single precision. */
std::unique_ptr<SliceSink> CreateY4MSink(const std::filesystem::path& path, const ImageHeader& header, bool overwrite);

} // namespace hotv::detail

#endif
