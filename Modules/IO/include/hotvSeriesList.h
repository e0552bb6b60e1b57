#ifndef hotvSeriesList_h
#define hotvSeriesList_h

#include "hotvAcquisition.h"

#include <cstdint>
#include <filesystem>

namespace hotv
{

/** One image that a reader can be asked for: a DICOM series, or one part of it where it has several. */
struct SeriesInfo
{
  std::string uid;

  /** The shortest value of SetSeries that chooses just this. */
  std::string selector;

  /** Whether the series has other parts, such as phase beside magnitude. */
  bool hasOtherParts = false;

  /** Its texts are one line of UTF-8 each. */
  Acquisition acquisition;

  /** All zero if not even the slices can be read. Where they are irregular, the spacing is nominal. */
  std::array<std::int64_t, 4> size{};
  std::array<double, 4> spacing{};

  std::vector<std::string> files;

  /** Why a reader with default settings would refuse it; empty if it would not. */
  std::string problem;
  /** See metadata::ChannelNames. */
  std::vector<std::string> channelNames = {};
};

/** The series of a DICOM file or folder by number, or the one image in a file of another format. No pixels are loaded.
 * Remarks on files that belong to no series are added to `warnings`. Throws an itk::ExceptionObject if there is no
 * image. */
std::vector<SeriesInfo> ListSeries(const std::filesystem::path& path, std::vector<std::string>* warnings = nullptr);

} // namespace hotv

#endif
