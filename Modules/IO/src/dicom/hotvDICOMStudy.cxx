#include "hotvDICOMStudy.h"

#include "detail/hotvMessages.h"
#include "hotvDCMTK.h"
#include "hotvDICOMFile.h"

#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <unistd.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** Hidden entries are unfinished outputs or a desktop's notes. `visited` ends loops of links. */
void ListFiles(const fs::path& path, std::set<fs::path>& visited, std::vector<fs::path>& files)
{
  std::error_code error;
  if (fs::is_regular_file(path, error))
    files.push_back(path);
  else if (fs::is_directory(path, error) && visited.insert(fs::canonical(path)).second)
    for (const fs::path& entry : fs::directory_iterator(path, fs::directory_options::skip_permission_denied))
      if (!entry.filename().string().starts_with('.'))
        ListFiles(entry, visited, files);
}

bool HasPixels(DcmItem& data)
{
  return data.tagExists(DCM_PixelData) || data.tagExists(DCM_FloatPixelData) ||
         data.tagExists(DCM_DoubleFloatPixelData);
}

/** Most of a header, and all that is said of single frames, comes after what names the series. */
bool LoadSeriesOfImage(DcmFileFormat& file, const fs::path& path)
{
  const OFCondition status = LoadDICOM(file, path, DCM_AcquisitionNumber);
  DcmDataset& data = *file.getDataset();
  return status.good() && dcmIsImageStorageSOPClassUID(GetString(data, DCM_SOPClassUID).c_str()) &&
         data.tagExistsWithValue(DCM_SeriesInstanceUID) && data.tagExists(DCM_SeriesNumber);
}

/** Loads at least what names the series of an image, and returns false for a file that is no image. */
bool LoadIfImage(DcmFileFormat& file, const fs::path& path, Signature signature)
{
  if (LoadSeriesOfImage(file, path))
    return true;
  const OFCondition status = LoadDICOM(file, path);
  DcmDataset& data = *file.getDataset();
  const std::string sopClass = signature == Signature::Certain
                                   ? GetString(*file.getMetaInfo(), DCM_MediaStorageSOPClassUID)
                                   : GetString(data, DCM_SOPClassUID);
  // The class tells an image even when the file ends before its pixels.
  const bool isImage = HasPixels(data) || dcmIsImageStorageSOPClassUID(sopClass.c_str()) ||
                       (signature == Signature::Certain && (sopClass.empty() || data.isEmpty()));
  const bool complete = status.good() && HasPixels(data);
  if (isImage && !complete && (GetString(data, DCM_SeriesInstanceUID).empty() || !data.tagExists(DCM_SeriesNumber)))
    Refuse(path, Text("is truncated or damaged: ", status.bad() ? status.text() : "it has no pixels"));
  return isImage;
}

std::string ListSeries(const std::vector<DICOMSeries>& study)
{
  std::string list;
  for (const DICOMSeries& series : study)
    list += Text(list.empty() ? "" : "; ", GetSelector(series, study), " \"", series.description, "\" (",
                 series.modality, ", ", series.files.size(), series.files.size() == 1 ? " file)" : " files)");
  return list;
}

} // namespace

std::vector<DICOMSeries> FindDICOMSeries(const fs::path& path, std::vector<std::string>& warnings)
{
  std::set<fs::path> visited;
  std::vector<fs::path> files;
  ListFiles(path, visited, files);
  std::ranges::sort(files);
  return GroupDICOMFiles(path, files, warnings);
}

std::string GetSelector(const DICOMSeries& series, const std::vector<DICOMSeries>& study)
{
  const bool numberTells =
      !series.number.empty() && std::ranges::count(study, series.number, &DICOMSeries::number) == 1;
  return numberTells ? series.number : series.uid;
}

std::vector<DICOMSeries> GroupDICOMFiles(const fs::path& path, const std::vector<fs::path>& files,
                                         std::vector<std::string>& warnings)
{
  std::map<std::string, DICOMSeries> byUID;
  for (const fs::path& name : files)
  {
    if (::access(name.c_str(), R_OK) != 0)
      RefuseWithSystemError(name, "cannot be read");
    const Signature signature = FindDICOMSignature(name);
    if (signature == Signature::None)
    {
      // A failed transfer leaves such files, and a series that lacks an end slice shows no gap.
      if (name != path && ToLowerCase(name.extension().string()) == ".dcm")
        warnings.push_back(AboutFile(name, "is empty or not DICOM, and is passed over"));
      continue;
    }
    DcmFileFormat file;
    if (!LoadIfImage(file, name, signature))
      continue;
    DcmDataset& data = *file.getDataset();
    const std::string uid = GetDisplayText(data, DCM_SeriesInstanceUID);
    DICOMSeries& series = byUID[uid];
    if (series.files.empty())
    {
      const std::vector<double> number = GetNumbers(data, DCM_SeriesNumber);
      series = {
          {uid, number.empty() ? "" : ToDecimalString(number.front()), GetDisplayText(data, DCM_SeriesDescription)},
          GetDisplayText(data, DCM_Modality),
          {}};
    }
    series.files.push_back(name);
  }

  if (byUID.empty())
    Refuse(path, "holds no DICOM images");
  std::vector<DICOMSeries> study;
  study.reserve(byUID.size());
  for (auto& [uid, series] : byUID)
    study.push_back(std::move(series));
  std::ranges::stable_sort(study, {},
                           [](const DICOMSeries& series) { return std::strtod(series.number.c_str(), nullptr); });
  return study;
}

DICOMSeries SelectDICOMSeries(const fs::path& path, const std::vector<DICOMSeries>& study,
                              const SeriesSelector& selector)
{
  std::vector<DICOMSeries> matches;
  for (const std::size_t n : selector.Find())
    matches.push_back(study[n]);
  const std::string& name = selector.GetName();
  if (matches.empty())
    Refuse(path, Text("holds no series that matches \"", name, "\"; choose one with --series: ", ListSeries(study)));
  if (matches.size() > 1)
    Refuse(path, Text("holds ", matches.size(), " series", name.empty() ? "" : " that match \"" + name + '"',
                      "; choose one with --series: ", ListSeries(matches)));
  return matches.front();
}

} // namespace hotv::detail
