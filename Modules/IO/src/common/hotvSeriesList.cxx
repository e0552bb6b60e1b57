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
                   std::vector<std::string> names =
                       FindFormat(path) == FileFormat::TIFF ? ListTIFFImages(path) : std::vector<std::string>();
                   names.resize(std::max<std::size_t>(names.size(), 1));
                   for (const std::string& name : names)
                   {
                     SeriesInfo& info = list.emplace_back();
                     info.selector = names.size() > 1 ? std::to_string(list.size()) : "";
                     const auto source = OpenSource(path, {info.selector, IrregularSlices::Refuse, {}});
                     const ImageHeader& header = source->GetHeader();
                     info.acquisition = header.acquisition.value_or(Acquisition());
                     if (names.size() > 1)
                       info.acquisition.seriesDescription = name;
                     info.size = header.geometry.size;
                     info.spacing = header.geometry.spacing;
                     info.channelNames = header.channelNames;
                     info.files = {path.string()};
                     remarks = source->GetWarnings();
                   }
                 });
  if (warnings != nullptr)
    warnings->insert(warnings->end(), remarks.begin(), remarks.end());
  return list;
}

} // namespace hotv
