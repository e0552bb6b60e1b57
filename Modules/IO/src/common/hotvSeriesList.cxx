#include "hotvSeriesList.h"

#include "detail/hotvFileErrors.h"
#include "hotvFileFormats.h"

namespace hotv
{

std::vector<SeriesInfo> ListSeries(const std::filesystem::path& path, std::vector<std::string>* warnings)
{
  using namespace detail;
  std::vector<std::string> remarks;
  std::vector<SeriesInfo> list;
  WithFileErrors(path,
                 [&]
                 {
                   if (IsDICOM(path))
                   {
                     list = ListDICOMSeries(path, remarks);
                     return;
                   }
                   const auto source = OpenSource(path, {});
                   const ImageHeader& header = source->GetHeader();
                   SeriesInfo& info = list.emplace_back();
                   info.acquisition = header.acquisition.value_or(Acquisition());
                   info.size = header.geometry.size;
                   info.spacing = header.geometry.spacing;
                   info.files = {path.string()};
                   remarks = source->GetWarnings();
                 });
  if (warnings != nullptr)
    warnings->insert(warnings->end(), remarks.begin(), remarks.end());
  return list;
}

} // namespace hotv
