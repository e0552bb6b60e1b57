#include "hotvBIDS.h"

#include "common/hotvNumberText.h"
#include "detail/hotvJSON.h"
#include "detail/hotvMessages.h"
#include "hotvError.h"
#include "hotvVersion.h"

namespace hotv::detail
{
namespace
{

constexpr const char* Software = "hotv";

constexpr std::pair<const char*, std::string Acquisition::*> Texts[] = {
    {"Modality", &Acquisition::modality},
    {"Manufacturer", &Acquisition::manufacturer},
    {"Units", &Acquisition::units},
    {"SeriesDescription", &Acquisition::seriesDescription}};

constexpr std::pair<const char*, std::optional<double> Acquisition::*> Numbers[] = {
    {"MagneticFieldStrength", &Acquisition::fieldStrength},
    {"ImagingFrequency", &Acquisition::imagingFrequency},
    {"RepetitionTime", &Acquisition::repetitionTime},
    {"FlipAngle", &Acquisition::flipAngle}};

JSON ParseOrThrow(const std::string& text)
{
  JSON json = ParseJSON(text);
  if (json.is_discarded())
    throw Error("is not valid JSON; mend or move this side-car");
  return json;
}

/** The texts in a list, each on one line and without tabs. */
std::vector<std::string> GetWords(const JSON& list)
{
  std::vector<std::string> words;
  for (const JSON& word : list)
    if (word.is_string())
      words.push_back(ToOneLine(word.get<std::string>()));
  return words;
}

std::vector<double> ParseEchoTimes(const JSON& entry, std::size_t volumes)
{
  std::vector<double> times;
  for (const JSON& value : entry.is_array() ? entry : JSON::array({entry}))
  {
    // Even the echoes of spectroscopy and fluid imaging come sooner.
    if (!value.is_number() || value < 0 || value > 3)
      throw Error("has an EchoTime that is not a time in seconds, from 0 to 3");
    times.push_back(value);
  }
  if (times.size() == 1)
    times.resize(volumes, times[0]);
  if (times.size() != volumes)
    throw Error(Text("has ", times.size(), " echo times, and the image has ", volumes, " volumes"));
  return times;
}

} // namespace

std::string MergeBIDS(const std::string& inherited, const std::string& own)
{
  const JSON nearer = ParseOrThrow(own);
  JSON json = ParseJSON(inherited);
  if (!json.is_object())
    return own;
  if (nearer.is_object())
    json.update(nearer);
  return json.dump(2, ' ', false, JSON::error_handler_t::replace);
}

std::string FormatASLContext(const Acquisition& acquisition)
{
  const JSON json = ParseJSON(acquisition.sidecar);
  const std::vector<std::string> types = GetWords(json.is_object() ? json.value("ASLContext", JSON()) : JSON());
  std::string table = types.empty() ? "" : "volume_type\n";
  for (const std::string& type : types)
    table += type + '\n';
  return table;
}

std::optional<Acquisition> ParseBIDS(const std::string& text, std::size_t volumes)
{
  const JSON json = ParseOrThrow(text);
  const auto get = [&](const char* key) { return json.is_object() ? json.value(key, JSON()) : JSON(); };

  Acquisition acquisition;
  bool isKnown = false;
  for (const auto& [key, member] : Texts)
    if (const JSON value = get(key); value.is_string())
    {
      acquisition.*member = ToOneLine(value.get<std::string>());
      isKnown = true;
    }
  for (const auto& [key, member] : Numbers)
    if (const JSON value = get(key); value.is_number())
    {
      acquisition.*member = value.get<double>();
      isKnown = true;
    }
  if (get("SeriesNumber").is_number())
    acquisition.seriesNumber = get("SeriesNumber").dump();
  if (get("ComplexImageComponent").is_string())
    acquisition.part = ToLowerCase(ToOneLine(get("ComplexImageComponent").get<std::string>()));
  if (get("Units") == "Hz")
    acquisition.part = "fieldmap";
  if (!get("EchoTime").is_null())
    acquisition.echoTimes = ParseEchoTimes(get("EchoTime"), volumes);
  if (get("EchoTime1").is_number() && get("EchoTime2").is_number())
  {
    acquisition.differenceEchoTimes = {get("EchoTime1"), get("EchoTime2")};
    isKnown = true;
  }
  acquisition.fourthAxis = GetWords(get("FourthAxis"));
  acquisition.sidecar = text;
  isKnown = isKnown || get("PhaseEncodingDirection").is_string() || get("SliceTiming").is_array();
  return isKnown || !acquisition.echoTimes.empty() || !acquisition.part.empty() || get("ConversionSoftware").is_string()
             ? std::optional(acquisition)
             : std::nullopt;
}

std::string FormatBIDS(const Acquisition& acquisition)
{
  JSON json = ParseJSON(acquisition.sidecar);
  if (!json.is_object())
    json = JSON::object();
  for (const auto& [key, member] : Texts)
    if (!(acquisition.*member).empty())
      json[key] = acquisition.*member;
  if (const auto number = ParseNumber(acquisition.seriesNumber); number && std::abs(*number) < 1e15)
    json["SeriesNumber"] = std::llround(*number);
  for (const auto& [key, member] : Numbers)
    if (acquisition.*member)
      json[key] = *(acquisition.*member);

  const std::vector<double>& times = acquisition.echoTimes;
  json.erase("EchoTime");
  if (!times.empty())
    json["EchoTime"] = std::ranges::min(times) == std::ranges::max(times) ? JSON(times[0]) : JSON(times);
  if (acquisition.differenceEchoTimes.size() == 2)
  {
    json["EchoTime1"] = acquisition.differenceEchoTimes[0];
    json["EchoTime2"] = acquisition.differenceEchoTimes[1];
  }
  json.erase("FourthAxis");
  if (!acquisition.fourthAxis.empty())
    json["FourthAxis"] = acquisition.fourthAxis;
  if (acquisition.part == "fieldmap")
    json["Units"] = "Hz";
  for (const char* component : {"MAGNITUDE", "PHASE", "REAL", "IMAGINARY"})
    if (acquisition.part == ToLowerCase(component))
      json["ComplexImageComponent"] = component;
  json["ConversionSoftware"] = Software;
  json["ConversionSoftwareVersion"] = GetVersion();
  return json.dump(2, ' ', false, JSON::error_handler_t::replace) + '\n';
}

bool IsOurBIDS(const std::string& text)
{
  const JSON json = ParseJSON(text);
  return json.is_object() && json.value("ConversionSoftware", JSON()) == Software;
}

} // namespace hotv::detail
