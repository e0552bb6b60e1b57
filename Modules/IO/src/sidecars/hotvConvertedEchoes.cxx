#include "hotvConvertedEchoes.h"

#include "detail/hotvJSON.h"
#include "detail/hotvMessages.h"
#include "detail/hotvSliceSink.h"
#include "hotvSeriesList.h"

#include <itkMacro.h>

#include <map>
#include <regex>

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

bool IsNIfTI(const fs::directory_entry& entry)
{
  std::error_code error;
  const std::string name = entry.path().filename().string();
  return !name.starts_with('.') && (name.ends_with(".nii") || name.ends_with(".nii.gz")) &&
         entry.is_regular_file(error);
}

std::string GetStem(const fs::path& file)
{
  return GetSidecarName(file.filename(), "").string();
}

/** The name without what tells the echoes, the coils and the parts of a scan apart. */
std::string NameScan(const fs::path& file)
{
  static const std::regex differences("_(echo|coil|part)-[A-Za-z0-9]+|_(phasediff|phase[12]|magnitude[12]?|fieldmap)$|"
                                      "(_c[A-Z]*[0-9]+)?(_e[0-9]+)?(_ph|_real|_imaginary)?$");
  return std::regex_replace(GetStem(file), differences, "");
}

/** An image with what its side-cars say. */
struct Converted
{
  std::string name;
  SeriesInfo info;

  const Acquisition* operator->() const { return &info.acquisition; }

  std::string GetEntry(const char* key) const
  {
    const JSON json = ParseJSON(info.acquisition.sidecar);
    return json.is_object() && json.contains(key) && json[key].is_string() ? json[key].get<std::string>() : "";
  }

  /** Without the series number, which the parts of a scan need not share. */
  std::string NameProtocol() const
  {
    std::string scan = NameScan(name);
    const std::string& number = info.acquisition.seriesNumber;
    if (const std::size_t at = number.empty() ? std::string::npos : scan.rfind(number); at != std::string::npos)
      scan.erase(at, number.size());
    return scan;
  }
};

/** By the side-car's image type, or else by dcm2niix's name. */
std::string GuessPart(const fs::path& file, const std::string& sidecar)
{
  if (const JSON json = ParseJSON(sidecar); json.is_object() && json.contains("ImageType"))
    for (const auto& [letter, word] : {std::pair("P", "PHASE"), {"R", "REAL"}, {"I", "IMAGINARY"}, {"M", "MAGNITUDE"}})
      for (const JSON& entry : json["ImageType"])
        if (entry == letter || entry == word)
          return ToLowerCase(word);
  const std::string stem = GetStem(file);
  return stem.ends_with("_real") ? "real" : stem.ends_with("_imaginary") ? "imaginary" : "";
}

/** Absent for a file that cannot be read, since it may have nothing to do with the scan. */
std::optional<Converted> Inspect(const fs::path& file)
{
  try
  {
    Converted own{file.string(), ListSeries(file)[0]};
    if (own->part.empty())
      own.info.acquisition.part = GuessPart(file, own->sidecar);
    return own;
  }
  catch (const itk::ExceptionObject&)
  {
    return std::nullopt;
  }
}

bool IsPhase(const fs::path& file)
{
  static const std::regex named(".*(_part-(phase|real)_.*|_phasediff|_phase[12]|_fieldmap|_ph|_real)|phase");
  if (std::regex_match(GetStem(file), named))
    return true;
  std::error_code error;
  if (GetStem(file).starts_with("sub-") || !fs::exists(GetSidecarName(file, ".json"), error))
    return false;
  const std::optional<Converted> own = Inspect(file);
  return own && (*own)->part == "phase";
}

/** The other images of its folder that have its grid and its repetition time, in the order of their names. */
std::vector<Converted> ListAlike(const Converted& phase)
{
  const fs::path folder = fs::path(phase.name).parent_path();
  std::vector<Converted> alike;
  std::error_code error;
  for (fs::directory_iterator next(folder.empty() ? "." : folder, error); !error && next != fs::directory_iterator();
       next.increment(error))
    if (IsNIfTI(*next))
      if (std::optional<Converted> own = Inspect(folder / next->path().filename());
          own && std::equal(phase.info.size.begin(), phase.info.size.end() - 1, own->info.size.begin()) &&
          (*own)->repetitionTime == phase->repetitionTime && !(*own)->echoTimes.empty())
        alike.push_back(std::move(*own));
  std::ranges::sort(alike, {}, &Converted::name);
  std::ranges::stable_sort(alike, {}, [](const Converted& own) { return own->echoTimes[0]; });
  return alike;
}

/** Of the scans that have this part and were acquired with the phase, the one that was stored nearest to it. */
std::vector<Converted> FindPartners(std::vector<Converted> alike, const Converted& phase, const std::string& part)
{
  const std::string time = phase.GetEntry("AcquisitionTime");
  std::erase_if(alike,
                [&](const Converted& own)
                {
                  const bool hasPart = own->part == part || (part == "magnitude" && own->part.empty() &&
                                                             !IsPhase(own.name) && own->modality == "MR");
                  return !hasPart || (own.NameProtocol() != phase.NameProtocol() &&
                                      (time.empty() || own.GetEntry("AcquisitionTime") != time));
                });
  const auto nearest = std::ranges::min_element(
      alike, {}, [&](const Converted& own) { return GetStoredDistance(own.info.acquisition, phase.info.acquisition); });
  if (nearest != alike.end())
    std::erase_if(alike, [scan = NameScan(nearest->name)](const Converted& own) { return NameScan(own.name) != scan; });
  return alike;
}

std::vector<NamedInput> ToInputs(const std::vector<Converted>& images, const InputOptions& options = {})
{
  std::vector<NamedInput> inputs;
  inputs.reserve(images.size());
  for (const Converted& image : images)
    inputs.push_back({image.name, options});
  return inputs;
}

} // namespace

double GetStoredDistance(const Acquisition& series, const Acquisition& phase)
{
  const auto getNumber = [](const Acquisition& own) { return std::strtod(own.seriesNumber.c_str(), nullptr); };
  return std::abs(getNumber(series) - getNumber(phase) + 0.25);
}

bool IsDataset(const fs::path& folder)
{
  std::error_code error;
  return fs::exists(folder / "dataset_description.json", error);
}

std::string FindPhaseFile(const fs::path& folder, const std::string& selector)
{
  // For field maps and for the other scans: the first file of each, by the scan's name.
  std::array<std::map<std::string, fs::path>, 2> scans;
  bool hasPhase = false;
  std::error_code error;
  for (fs::recursive_directory_iterator next(folder, fs::directory_options::skip_permission_denied, error);
       !error && next != fs::recursive_directory_iterator(); next.increment(error))
  {
    const fs::path& file = next->path();
    static const std::regex others("\\..*|derivatives|sourcedata|code|func|dwi|perf");
    if (std::regex_match(file.filename().string(), others))
      next.disable_recursion_pending();
    if (!IsNIfTI(*next) || !IsPhase(file))
      continue;
    hasPhase = true;
    const std::string scan = (file.lexically_relative(folder).parent_path() / NameScan(file)).string();
    if (ToLowerCase(scan).find(ToLowerCase(selector)) == std::string::npos)
      continue;
    fs::path& first = scans[file.parent_path().filename() == "fmap" ? 0 : 1][scan];
    first = first.empty() ? file : std::min(first, file);
  }
  const auto& found = scans[scans[1].empty() ? 0 : 1];
  if (found.empty() && hasPhase)
    Refuse(folder, Text("has no phase file with \"", selector, "\" in its name"));
  if (found.size() > 1)
  {
    constexpr int most = 8;
    std::string list;
    for (int listed = 0; const auto& entry : found)
      if (++listed <= most)
        list += Text(listed > 1 ? ", " : "", entry.first);
    Refuse(folder, Text("has ", found.size(), " gradient-echo scans; choose one with --series and a part of its name: ",
                        list, found.size() > most ? ", and others" : ""));
  }
  return found.empty() ? "" : found.begin()->second.string();
}

void CompleteBySidecars(EchoFiles& files, bool isOneEcho)
{
  static const std::regex ofOneCoil(".*(_coil-[A-Za-z0-9]+_.*|_c[A-Z]*[0-9]+(_e[0-9]+)?(_ph|_real))");
  const bool isOneCoil = std::regex_match(GetStem(files.phase[0].name), ofOneCoil);
  std::error_code error;
  if ((!isOneCoil && (!files.magnitude.empty() || !files.imaginary.empty())) ||
      !fs::is_regular_file(files.phase[0].name, error))
    return;
  const std::optional<Converted> phase = Inspect(files.phase[0].name);
  if (!phase || (*phase)->echoTimes.empty())
    return;
  std::vector<Converted> alike = ListAlike(*phase);
  const bool isDifference = !(*phase)->differenceEchoTimes.empty();
  if (isOneEcho && !isDifference)
    std::erase_if(alike, [&](const Converted& own) { return own->echoTimes != (*phase)->echoTimes; });
  const bool isReal = (*phase)->part == "real";
  const std::vector<Converted> partners = FindPartners(alike, *phase, isReal ? "imaginary" : "magnitude");
  if (isOneCoil)
  {
    std::erase_if(
        alike, [&](const Converted& own)
        { return !IsPhase(own.name) || own->part != (*phase)->part || NameScan(own.name) != NameScan(phase->name); });
    if (alike.empty())
      return;
    files = {ToInputs(alike, files.phase[0].options), {}, {}};
  }
  // A difference comes with the two magnitudes that it was made of.
  if (partners.size() == files.phase.size() || (!isReal && files.phase.size() == 1 && partners.size() == 2))
    (isReal ? files.imaginary : files.magnitude) = ToInputs(partners);
}

} // namespace hotv::detail
