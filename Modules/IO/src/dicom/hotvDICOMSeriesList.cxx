#include "common/hotvFileFormats.h"
#include "hotvDCMTK.h"
#include "hotvDICOMParts.h"
#include "hotvDICOMStudy.h"
#include "hotvDICOMVolumes.h"
#include "hotvError.h"

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

void DescribePart(const fs::path& path, const std::vector<DICOMSlice>& slices, SeriesInfo& info)
{
  for (const IrregularSlices irregular : {IrregularSlices::Refuse, IrregularSlices::Keep})
    try
    {
      std::vector<std::string> ignored;
      const DICOMVolumes volumes = AssembleVolumes(slices, path, irregular, ignored);
      info.size = volumes.geometry.size;
      info.spacing = volumes.geometry.spacing;
      info.acquisition = volumes.acquisition;
      return;
    }
    catch (const Error& error)
    {
      info.problem = info.problem.empty() ? error.what() : info.problem;
    }
}

} // namespace

std::vector<SeriesInfo> ListDICOMSeries(const fs::path& path, std::vector<std::string>& warnings)
{
  const QuietDCMTK quiet;
  const std::vector<DICOMSeries> study = FindDICOMSeries(path, warnings);
  std::vector<SeriesInfo> list;
  for (const DICOMSeries& series : study)
  {
    SeriesInfo whole;
    whole.uid = series.uid;
    whole.selector = GetSelector(series, study);
    whole.acquisition.modality = series.modality;
    whole.acquisition.seriesNumber = series.number;
    whole.acquisition.seriesDescription = series.description;
    whole.files.assign(series.files.begin(), series.files.end());
    try
    {
      const DICOMParts parts = SplitStacks(ReadDICOMParts(series.files));
      for (const auto& [name, slices] : parts)
      {
        SeriesInfo& info = list.emplace_back(whole);
        info.hasOtherParts = parts.size() > 1;
        info.selector += info.hasOtherParts ? ":" + name : "";
        DescribePart(path, slices, info);
        info.acquisition.part = info.hasOtherParts ? name : info.acquisition.part;
      }
    }
    catch (const Error& error)
    {
      list.emplace_back(whole).problem = error.what();
    }
  }
  return list;
}

} // namespace hotv::detail
