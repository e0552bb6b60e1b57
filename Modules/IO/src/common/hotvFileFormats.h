#ifndef hotvFileFormats_h
#define hotvFileFormats_h

#include "detail/hotvSliceSink.h"
#include "detail/hotvSliceSource.h"
#include "hotvSeriesList.h"

namespace hotv::detail
{

/** The formats that a file's name stands for. DICOM is known by its content instead. */
enum class FileFormat
{
  NIfTI,
  NRRD,
  MetaImage,
  TIFF,
  PNG,
  MRC,
  FloatPicture
};

/** Whether the name ends in `ending`, which is in lower case, whatever the name's own case. */
bool HasEnding(const std::filesystem::path& path, std::string_view ending);

/** Refuses a name that is empty, absent or not readable. */
void RequireReadable(const std::filesystem::path& path);

/** See ListSeries. */
std::vector<SeriesInfo> ListDICOMSeries(const std::filesystem::path& path, std::vector<std::string>& warnings);

std::unique_ptr<SliceSource> OpenNIfTISource(const std::filesystem::path& path);
std::unique_ptr<SliceSink> CreateNIfTISink(const std::filesystem::path& path, const ImageHeader& header,
                                           bool overwrite);

std::unique_ptr<SliceSource> OpenMRCSource(const std::filesystem::path& path);
std::unique_ptr<SliceSink> CreateMRCSink(const std::filesystem::path& path, const ImageHeader& header, bool overwrite);

/** For .flo and .pfm. */
std::unique_ptr<SliceSource> OpenFloatSource(const std::filesystem::path& path);
std::unique_ptr<SliceSink> CreateFloatSink(const std::filesystem::path& path, const ImageHeader& header,
                                           bool overwrite);

/** For the formats that ITK's ImageIO classes handle. */
std::unique_ptr<SliceSource> OpenImageIOSource(const std::filesystem::path& path, FileFormat format);
std::unique_ptr<SliceSink> CreateImageIOSink(const std::filesystem::path& path, FileFormat format,
                                             const ImageHeader& header, bool overwrite);

} // namespace hotv::detail

#endif
