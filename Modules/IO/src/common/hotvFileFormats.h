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

/** By the ending of the name. */
std::optional<FileFormat> FindFormat(const std::filesystem::path& path);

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

/** `series` is the number of an image, in an OME-TIFF that has several. */
std::unique_ptr<SliceSource> OpenTIFFSource(const std::filesystem::path& path, const std::string& series);
std::unique_ptr<SliceSink> CreateTIFFSink(const std::filesystem::path& path, const ImageHeader& header, bool overwrite);
/** Their names, if the file has several. */
std::vector<std::string> ListTIFFImages(const std::filesystem::path& path);

std::unique_ptr<SliceSource> OpenNRRDSource(const std::filesystem::path& path, bool takesListAsComponents);
std::unique_ptr<SliceSink> CreateNRRDSink(const std::filesystem::path& path, const ImageHeader& header, bool overwrite);

/** For MetaImage and PNG, which ITK's ImageIO classes handle. */
std::unique_ptr<SliceSource> OpenImageIOSource(const std::filesystem::path& path, FileFormat format);
std::unique_ptr<SliceSink> CreateImageIOSink(const std::filesystem::path& path, FileFormat format,
                                             const ImageHeader& header, bool overwrite);

} // namespace hotv::detail

#endif
