#include "detail/hotvDiffusionFiles.h"

#include "detail/hotvFileErrors.h"
#include "detail/hotvGradientFiles.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSink.h"
#include "hotvSeriesList.h"

namespace hotv::detail
{

std::string FindDiffusionSeries(const std::string& input)
{
  if (!std::filesystem::is_directory(input))
    return {};
  std::vector<SeriesInfo> study = ListSeries(input);
  const std::size_t all = study.size();
  std::erase_if(study, [](const SeriesInfo& series) { return series.acquisition.gradients.size() < 7; });
  return study.size() == 1 && all > 1 ? study[0].selector : "";
}

Acquisition FindGradients(const std::string& input, const GeneralImage& image, GradientFiles& names, InputFiles& io)
{
  const Geometry geometry = GetGeometry(image);
  const std::size_t volumes = geometry.size[3] * image.GetNumberOfComponentsPerPixel();
  Acquisition known = GetAcquisition(image.GetMetaDataDictionary()).value_or(Acquisition());
  const std::filesystem::path beside = GetSidecarName(input, ".b");
  if (known.bValues.empty() && names.bValues.empty() && names.table.empty() && std::filesystem::is_regular_file(beside))
    names.table = beside.string();
  if (!names.table.empty())
    known = ReadMRtrixTable(names.table, volumes);
  if (!names.bValues.empty())
    known.bValues = ReadBValues(names.bValues, volumes);
  if (!names.bVectors.empty())
    known.gradients = ReadBVectors(names.bVectors, volumes, geometry);
  for (const std::string& name : {names.table, names.bValues, names.bVectors})
    if (!name.empty())
      io.Protect(name);
  if (known.bValues.empty() || known.gradients.empty())
    Refuse(input, "has no gradient table; give --bval and --bvec, or --grad");
  io.Warn(ScaleByLengths(known, names.table.empty() ? names.bVectors : names.table));
  return known;
}

Acquisition ReadGradientsFor(const ImageHeader& image, GradientFiles files)
{
  const bool hasFile = image.provenance && !image.provenance->files.empty();
  const std::string name = hasFile ? image.provenance->files[0].string() : "the image";
  InputFiles inputs(
      [](const std::string& warning)
      {
        if (itk::Object::GetGlobalWarningDisplay())
          itk::OutputWindowDisplayWarningText((warning + '\n').c_str());
      });
  Acquisition known;
  WithFileErrors(name, [&] { known = FindGradients(name, *MakeGeneralImage(image), files, inputs); });
  return known;
}

} // namespace hotv::detail
