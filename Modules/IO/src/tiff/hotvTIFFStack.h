#ifndef hotvTIFFStack_h
#define hotvTIFFStack_h

#include "detail/hotvImageHeader.h"

#include <map>
#include <string>

namespace hotv::detail
{

/** What a description says about the pages of an image. */
struct TIFFStack
{
  /** Pages for each slice, slices and frames. */
  std::array<std::int64_t, 3> counts{1, 1, 1};
  /** Indices into those, from the one that changes fastest from page to page. */
  std::array<int, 3> order{0, 1, 2};
  /** Millimetres and seconds; zero where it is not known. */
  Vector4 spacing{};
  /** One for each sample of each page of a slice, if they are known. */
  std::vector<std::string> channelNames = {};
  bool framesAreTime = true;
  /** One for each channel, if any is known. */
  std::vector<Optics> optics = {};

  /** Refuses counts that are not positive, or beyond the limits. */
  std::int64_t CountPages(const std::filesystem::path& path) const;
  /** The number of the page at a channel, a slice and a frame. */
  std::int64_t Locate(const std::array<std::int64_t, 3>& at) const
  {
    return at[order[0]] + counts[order[0]] * (at[order[1]] + counts[order[1]] * at[order[2]]);
  }
};

/** The lines "name=value" in which ImageJ describes a stack. */
using ImageJFields = std::map<std::string, std::string>;

struct TIFFProvenance : Provenance
{
  std::optional<ImageJFields> imageJ;
  /** ImageJ's two binary fields, of which the second is in the byte order of the file. */
  std::string imageJCounts;
  std::string imageJBytes;
  bool isBigEndian = false;
  /** The OME document, and the place in it of this image. */
  std::string ome;
  std::size_t omeImage = 0;
  /** See TIFFDecoder::GetColorTable. */
  std::vector<std::uint16_t> colorTable;
  bool zeroIsWhite = false;
};

/** Nothing for another description. */
std::optional<ImageJFields> ParseImageJ(const std::string& description);

/** `resolution` is in pixels for each unit of the description, and `pages` counts those of the file. */
TIFFStack DescribeImageJStack(const ImageJFields& fields, std::int64_t pages, const std::array<double, 2>& resolution,
                              const std::filesystem::path& path, std::vector<std::string>& warnings);

/** From stored values to the calibrated ones that ImageJ shows, if that is a straight line. */
Scaling GetImageJCalibration(const ImageJFields& fields);

/** The description, with lengths in a unit of `millimeters`, which this sets; to zero if the size is not known. */
std::string FormatImageJ(const ImageHeader& image, std::int64_t channels, double& millimeters);

/** From the shape and the axes that the Python package tifffile records as JSON, if they fit the number of pages. */
std::optional<TIFFStack> DescribeShapedStack(const std::string& description, std::int64_t pages,
                                             const std::filesystem::path& path, std::vector<std::string>& warnings);

} // namespace hotv::detail

#endif
