#ifndef hotvOME_h
#define hotvOME_h

#include "hotvTIFFStack.h"

// The XML in which an OME-TIFF describes its images.
namespace hotv::detail
{

/** Planes that lie on consecutive pages of one file. */
struct OMEPlanes
{
  /** The name of another file in the same folder; empty for the file itself. */
  std::string file;
  std::int64_t firstPage = 0;
  /** The channel, the slice and the frame. */
  std::array<std::int64_t, 3> first{};
  /** Nothing for as many as the file has. */
  std::optional<std::int64_t> count;
};

struct OMEImage
{
  std::string name;
  std::array<std::int64_t, 2> size{};
  /** Its channels count samples, of which a page may hold several. */
  TIFFStack stack;
  std::vector<OMEPlanes> planes;
};

struct OMEDocument
{
  std::vector<OMEImage> images;
  /** If the description is in another file of the same folder, the name of that. */
  std::string companion;
};

inline constexpr std::size_t LargestOME = 32 << 20;

/** Whether the description of a TIFF file is OME-XML. */
inline bool IsOME(std::string_view description)
{
  const std::string_view start = description.substr(0, 4096);
  return start.find("<OME") != std::string::npos || start.find(":OME ") != std::string::npos;
}

/** Refuses XML that is damaged, larger than 32 MiB, nested more than 64 deep, or that declares a document type. */
OMEDocument ParseOME(const std::string& text, const std::filesystem::path& path);

/** For pages in the order of channels, slices and frames. What the source's document says about the microscope stays.
 */
std::string FormatOME(const ImageHeader& image, const std::filesystem::path& path);

} // namespace hotv::detail

#endif
