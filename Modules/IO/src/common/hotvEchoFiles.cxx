#include "detail/hotvEchoFiles.h"

#include "detail/hotvMessages.h"
#include "detail/hotvSeriesSelector.h"
#include "detail/hotvVolumeStack.h"
#include "hotvSeriesList.h"
#include "sidecars/hotvConvertedEchoes.h"

#include <itkMacro.h>
#include <regex>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;
using Series = std::vector<SeriesInfo>;

bool Exists(const fs::path& file)
{
  std::error_code error;
  return fs::is_regular_file(file, error);
}

/** The file whose name has the last match of `pattern` replaced, if there is such a file. */
std::string FindRenamed(const fs::path& file, const std::string& pattern, const std::string& replacement)
{
  const std::string name = file.filename().string();
  std::smatch match;
  if (!std::regex_match(name, match, std::regex("(.*)(" + pattern + ")(.*)")))
    return {};
  const fs::path renamed = file.parent_path() / (match.str(1) + replacement + match.str(match.size() - 1));
  return Exists(renamed) ? renamed.string() : "";
}

/** Counted from the first, as far as they go. */
std::vector<NamedInput> FindOtherEchoes(const NamedInput& source)
{
  const std::string name = fs::path(source.name).filename().string();
  std::smatch match;
  std::vector<NamedInput> echoes;
  if (std::regex_match(name, match, std::regex("(.*(?:_echo-|_e|_magnitude|_phase))([0-9]{1,3})([_.].*)")))
    for (int echo = 1; echo < 1000; ++echo)
    {
      std::string number = std::to_string(echo);
      if (match.str(2).starts_with('0') && std::ssize(number) < match.length(2))
        number.insert(0, match.length(2) - number.size(), '0');
      const fs::path file = fs::path(source.name).parent_path() / (match.str(1) + number + match.str(3));
      if (!Exists(file))
        break;
      echoes.push_back({file.string(), source.options});
    }
  const auto isSource = [&](const NamedInput& echo) { return fs::path(echo.name).filename() == name; };
  return std::ranges::any_of(echoes, isSource) ? echoes : std::vector{source};
}

EchoFiles FindByName(const NamedInput& input, bool isOneEcho)
{
  using Renamings = std::initializer_list<std::pair<const char*, const char*>>;
  EchoFiles files{isOneEcho ? std::vector{input} : FindOtherEchoes(input), {}, {}};
  const auto findAll = [&](Renamings renamings)
  {
    for (const auto& [pattern, replacement] : renamings)
    {
      std::vector<NamedInput> found;
      for (const NamedInput& echo : files.phase)
        if (std::string name = FindRenamed(echo.name, pattern, replacement); !name.empty())
          found.push_back({std::move(name), {}});
      if (found.size() == files.phase.size())
        return found;
    }
    return std::vector<NamedInput>();
  };
  files.imaginary = findAll({{"part-real", "part-imag"}, {"_real\\.", "_imaginary."}});
  files.magnitude = findAll({{"part-phase", "part-mag"},
                             {"_ph\\.", "."},
                             {"_phasediff\\.", "_magnitude1."},
                             {"_fieldmap\\.", "_magnitude."},
                             {"_phase(?=[12.])", "_magnitude"},
                             {"^phase\\.", "magnitude."}});
  CompleteBySidecars(files, isOneEcho);
  return files;
}

Series Keep(Series series, const std::function<bool(const SeriesInfo&)>& holds)
{
  std::erase_if(series, std::not_fn(holds));
  return series;
}

Series KeepPart(const Series& study, const std::string& part)
{
  return Keep(study,
              [&](const SeriesInfo& series)
              {
                const Acquisition& known = series.acquisition;
                return known.part == part || (part == "magnitude" && known.part.empty() && known.modality == "MR");
              });
}

/** Some scanners give each echo a series of its own. */
bool AreEchoesOfOneScan(const Series& series)
{
  std::vector<double> times;
  for (const SeriesInfo& one : series)
  {
    if (one.size != series[0].size || one.acquisition.echoTimes.size() != 1 ||
        one.acquisition.repetitionTime != series[0].acquisition.repetitionTime)
      return series.size() == 1;
    times.push_back(one.acquisition.echoTimes[0]);
  }
  return std::ranges::adjacent_find(times, std::greater_equal<>()) == times.end();
}

std::vector<NamedInput> ToInputs(const Series& series, const NamedInput& study)
{
  std::vector<NamedInput> sources(series.size(), study);
  for (std::size_t n = 0; n < series.size(); ++n)
    sources[n].options.series = series[n].selector;
  return sources;
}

/** Of the series of this part with the grid and the timing of the phase, the one that was stored nearest to it, and
 * before it if two are as near. */
Series FindPartners(const Series& study, const Series& phase, const std::string& part)
{
  const SeriesInfo& first = phase[0];
  Series alike = Keep(KeepPart(study, part),
                      [&](const SeriesInfo& other)
                      {
                        return std::equal(first.size.begin(), first.size.end() - 1, other.size.begin()) &&
                               other.acquisition.repetitionTime == first.acquisition.repetitionTime &&
                               (other.size[3] == first.size[3] || (other.size[3] == 2 && first.size[3] == 1));
                      });
  if (phase.size() > 1 && alike.size() == phase.size() && AreEchoesOfOneScan(alike))
    return alike;
  const auto nearest = std::ranges::min_element(
      alike, {}, [&](const SeriesInfo& other) { return GetStoredDistance(other.acquisition, first.acquisition); });
  return nearest != alike.end() ? Series{*nearest} : Series();
}

EchoFiles FindInStudy(const NamedInput& input, const Series& study)
{
  const Series selected = SelectScan(study, input.options.series);
  Series phase;
  for (const char* part : {"phase", "real", "fieldmap"})
    if (phase.empty())
      phase = KeepPart(selected, part);
  // The reader or the filter will say what is wrong with it, unless the options make it phase.
  if (phase.empty() && (selected.size() == 1 || !input.options.series.empty()))
    return {{input}, {}, {}};
  if (phase.empty())
    Refuse(input.name, "has no series that is marked as phase; see hotv info, and choose one with --series");
  if (!AreEchoesOfOneScan(phase))
  {
    std::string list;
    for (const SeriesInfo& one : phase)
      list += (list.empty() ? "" : ", ") + one.selector + " (" + one.acquisition.seriesDescription + ")";
    Refuse(input.name, "has several phase series; choose one with --series: " + list);
  }
  EchoFiles files{ToInputs(phase, input), {}, {}};
  if (phase[0].acquisition.part == "real")
    files.imaginary = ToInputs(FindPartners(study, phase, "imaginary"), input);
  else
    files.magnitude = ToInputs(FindPartners(study, phase, "magnitude"), input);
  return files;
}

} // namespace

EchoFiles FindEchoFiles(const NamedInput& input, bool isOneEcho)
{
  const auto findConverted = [&]() -> std::optional<EchoFiles>
  {
    std::error_code error;
    NamedInput file{fs::is_directory(input.name, error) ? FindPhaseFile(input.name, input.options.series) : "",
                    input.options};
    file.options.series.clear();
    return file.name.empty() ? std::nullopt : std::optional(FindByName(file, isOneEcho));
  };
  // A dataset may keep its DICOM sources, and a study its converted files.
  if (const std::optional<EchoFiles> files = IsDataset(input.name) ? findConverted() : std::nullopt)
    return *files;
  Series study;
  try
  {
    study = ListSeries(input.name);
  }
  catch (const itk::ExceptionObject&)
  {
    if (const std::optional<EchoFiles> files = findConverted())
      return *files;
    throw;
  }
  return study[0].uid.empty() ? FindByName(input, isOneEcho) : FindInStudy(input, study);
}

std::vector<NamedInput> FindPart(const NamedInput& source, const std::string& part, bool isOneEcho)
{
  const Series study = ListSeries(source.name);
  if (study[0].uid.empty())
    return isOneEcho ? std::vector{source} : FindOtherEchoes(source);
  const Series found = KeepPart(SelectScan(study, source.options.series), part);
  return !found.empty() && AreEchoesOfOneScan(found) ? ToInputs(found, source) : std::vector{source};
}

GeneralImage::Pointer OpenEchoes(InputFiles& files, const std::vector<NamedInput>& sources, const GeneralImage* like)
{
  const auto stack = VolumeStack::New();
  GeneralImage::Pointer first;
  for (const auto& [name, options] : sources)
  {
    const GeneralImage* grid = like != nullptr ? like : first.GetPointer();
    const GeneralImage::Pointer image =
        grid != nullptr ? files.OpenInSpaceOf(name, *grid, options) : GeneralImage::Pointer(files.Open(name, options));
    first = first ? first : image;
    if (image->GetNumberOfComponentsPerPixel() != first->GetNumberOfComponentsPerPixel())
      Refuse(name, "has another kind of pixel than " + sources[0].name);
    stack->Add(image);
  }
  if (sources.size() <= 1)
    return first;
  files.Keep(stack);
  stack->UpdateOutputInformation();
  return stack->GetOutput();
}

std::string Describe(const std::vector<NamedInput>& sources)
{
  std::string text;
  for (const NamedInput& source : sources)
    text += (text.empty() ? "" : ", ") + source.name + (source.options.series.empty() ? "" : " series ") +
            source.options.series;
  return text;
}

} // namespace hotv::detail
