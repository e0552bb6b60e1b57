#ifndef hotvDICOMStudy_h
#define hotvDICOMStudy_h

#include "detail/hotvSeriesSelector.h"

#include <filesystem>
#include <string>
#include <vector>

namespace hotv::detail
{

/** The image files that share a series UID. The texts are one line of UTF-8 each. */
struct DICOMSeries : SeriesName
{
  std::string modality;
  std::vector<std::filesystem::path> files;
};

/** The image series in a file, or in a folder and its subfolders, by number. Reports, directories and stray files are
 * passed over. A damaged file stays in its series, to be refused if that is read; one whose series is unknown is
 * refused here, since any series might be short of it. */
std::vector<DICOMSeries> FindDICOMSeries(const std::filesystem::path& path, std::vector<std::string>& warnings);

/** The same for files that are known to lie under `path`. Both refuse if there is no series. */
std::vector<DICOMSeries> GroupDICOMFiles(const std::filesystem::path& path,
                                         const std::vector<std::filesystem::path>& files,
                                         std::vector<std::string>& warnings);

/** The series' number if that is unique in the study, else its UID. */
std::string GetSelector(const DICOMSeries& series, const std::vector<DICOMSeries>& study);

/** Refuses with a list unless exactly one series matches. */
DICOMSeries SelectDICOMSeries(const std::filesystem::path& path, const std::vector<DICOMSeries>& study,
                              const SeriesSelector& selector);

} // namespace hotv::detail

#endif
