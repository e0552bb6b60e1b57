// In place of the formats whose libraries this build does not have.

#include "detail/hotvMessages.h"
#include "dicom/hotvJPEG2000.h"
#include "hotvFileFormats.h"
#include "projections/hotvProjections.h"
#include "raw/hotvISMRMRD.h"
#include "tiff/hotvOME.h"

namespace hotv::detail
{

#if !HOTV_HAS_DCMTK
std::unique_ptr<SliceSource> OpenDICOMSource(const std::filesystem::path& path, const ReadingOptions& /*options*/)
{
  Refuse(path, DescribeLeftOut("DICOM", "DCMTK"));
}

std::unique_ptr<SliceSink> CreateDICOMSink(const std::filesystem::path& path, const ImageHeader& /*header*/,
                                           bool /*overwrite*/)
{
  Refuse(path, DescribeLeftOut("DICOM", "DCMTK"));
}

std::vector<SeriesInfo> ListDICOMSeries(const std::filesystem::path& path, std::vector<std::string>& /*warnings*/)
{
  Refuse(path, DescribeLeftOut("DICOM", "DCMTK"));
}
#endif

#if HOTV_HAS_DCMTK && !HOTV_HAS_OPENJPEG
std::vector<std::uint8_t> DecodeJPEG2000(std::span<const std::uint8_t> /*stream*/, const DICOMPixelLayout& /*layout*/,
                                         const std::filesystem::path& path)
{
  Refuse(path, DescribeLeftOut("DICOM with JPEG 2000", "OpenJPEG"));
}
#endif

#if !HOTV_HAS_NIFTI
std::unique_ptr<SliceSource> OpenNIfTISource(const std::filesystem::path& path)
{
  Refuse(path, DescribeLeftOut("NIfTI", "ITKNIFTI"));
}

std::unique_ptr<SliceSink> CreateNIfTISink(const std::filesystem::path& path, const ImageHeader& /*header*/,
                                           bool /*overwrite*/)
{
  Refuse(path, DescribeLeftOut("NIfTI", "ITKNIFTI"));
}
#endif

#if !HOTV_HAS_TIFF
std::unique_ptr<SliceSource> OpenTIFFSource(const std::filesystem::path& path, const std::string& /*series*/)
{
  Refuse(path, DescribeLeftOut("TIFF", "libtiff"));
}

std::unique_ptr<SliceSink> CreateTIFFSink(const std::filesystem::path& path, const ImageHeader& /*header*/,
                                          bool /*overwrite*/)
{
  Refuse(path, DescribeLeftOut("TIFF", "libtiff"));
}

std::vector<std::string> ListTIFFImages(const std::filesystem::path& path)
{
  Refuse(path, DescribeLeftOut("TIFF", "libtiff"));
}
#endif

#if HOTV_HAS_TIFF && !HOTV_HAS_PUGIXML
OMEDocument ParseOME(const std::string& /*text*/, const std::filesystem::path& path)
{
  Refuse(path, DescribeLeftOut("OME-TIFF", "pugixml"));
}

std::string FormatOME(const ImageHeader& /*image*/, const std::filesystem::path& path)
{
  Refuse(path, DescribeLeftOut("OME-TIFF", "pugixml"));
}
#endif

#if !HOTV_HAS_HDF5
Projections OpenDataExchange(const std::filesystem::path& path)
{
  Refuse(path, DescribeLeftOut("Data Exchange", "HDF5"));
}
#endif

#if !HOTV_HAS_ISMRMRD
RawScan OpenISMRMRD(const std::filesystem::path& path, const RawOptions& /*options*/)
{
  Refuse(path, DescribeLeftOut("ISMRMRD", HOTV_HAS_HDF5 ? "ISMRMRD" : "ISMRMRD with HDF5"));
}
#endif

} // namespace hotv::detail
