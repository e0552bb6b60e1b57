#include "hotvTIFFStack.h"

#include "common/hotvNumberText.h"
#include "common/hotvUnits.h"
#include "detail/hotvJSON.h"
#include "detail/hotvMessages.h"

#include <sstream>

namespace hotv::detail
{

namespace
{

namespace fs = std::filesystem;

constexpr double MostPlanes = 1 << 20;
constexpr std::int64_t MostChannels = 4096;

std::string Get(const ImageJFields& fields, const char* name, const std::string& otherwise = {})
{
  return fields.contains(name) ? fields.at(name) : otherwise;
}

double GetNumber(const ImageJFields& fields, const char* name, double otherwise)
{
  return ParseNumber(Get(fields, name)).value_or(otherwise);
}

std::int64_t GetCount(const ImageJFields& fields, const char* name, std::int64_t otherwise)
{
  return static_cast<std::int64_t>(std::clamp(GetNumber(fields, name, static_cast<double>(otherwise)), -1.0, 1e15));
}

} // namespace

std::int64_t TIFFStack::CountPages(const fs::path& path) const
{
  const double pages = static_cast<double>(counts[0]) * static_cast<double>(counts[1]) * static_cast<double>(counts[2]);
  if (std::ranges::min(counts) < 1 || counts[0] > MostChannels || pages > MostPlanes)
    Refuse(path,
           Text("describes ", counts[0], " channels, ", counts[1], " slices and ", counts[2],
                " frames; each must be at least 1, and the limits are ", MostChannels, " channels and 1048576 planes"));
  return static_cast<std::int64_t>(pages);
}

std::optional<ImageJFields> ParseImageJ(const std::string& description)
{
  if (!description.starts_with("ImageJ=") && !description.starts_with("SCIFIO="))
    return std::nullopt;
  ImageJFields fields;
  std::istringstream lines(description);
  for (std::string line; std::getline(lines, line);)
    if (const std::size_t sign = line.find('='); sign != std::string::npos)
      fields[ToOneLine(line.substr(0, sign))] = line.substr(sign + 1, line.find('\r') - sign - 1);
  return fields;
}

TIFFStack DescribeImageJStack(const ImageJFields& fields, std::int64_t pages, const std::array<double, 2>& resolution,
                              const fs::path& path, std::vector<std::string>& warnings)
{
  TIFFStack stack{{GetCount(fields, "channels", 1), GetCount(fields, "slices", 1), GetCount(fields, "frames", 1)}};
  const std::int64_t images = GetCount(fields, "images", pages);
  const std::int64_t described = stack.CountPages(path);
  // Some writers count the samples of a colour page as channels.
  if (described == images * stack.counts[0] && (stack.counts[0] == 3 || stack.counts[0] == 4))
    stack.counts[0] = 1;
  else if (!fields.contains("slices") && images % described == 0)
    stack.counts[1] = images / described;
  else if (described != images)
    Refuse(path, Text("has ", images, " images, and its channels, slices and frames make ", described));
  if (const std::string order = ToLowerCase(Get(fields, "order"));
      std::ranges::is_permutation(order, std::string("czt")))
    std::ranges::transform(order, stack.order.begin(),
                           [](char letter) { return static_cast<int>(std::string_view("czt").find(letter)); });

  const std::string unit = Get(fields, "unit");
  const std::array units{unit, Get(fields, "yunit", unit), Get(fields, "zunit", unit)};
  const std::array steps{1 / resolution[0], 1 / resolution[1],
                         std::abs(GetNumber(fields, "spacing", stack.counts[1] > 1 ? 1 : 0))};
  for (std::size_t a = 0; a < 3; ++a)
    if (!unit.empty() || (a == 2 && fields.contains("spacing")))
      stack.spacing[a] = steps[a] * FindMillimeters(units[a]).value_or(1);
  if (!unit.empty() && !unit.starts_with("pixel") && !FindMillimeters(unit))
    warnings.push_back(
        AboutFile(path, "has the unknown unit \"" + ToOneLine(unit) + "\", which is taken as millimetres"));
  stack.spacing[3] = GetNumber(fields, "finterval", 0) * FindSeconds(Get(fields, "tunit")).value_or(1);
  return stack;
}

Scaling GetImageJCalibration(const ImageJFields& fields)
{
  return Get(fields, "cf") == "0" && GetNumber(fields, "c1", 0) != 0
             ? Scaling{GetNumber(fields, "c1", 1), GetNumber(fields, "c0", 0)}
             : Scaling();
}

std::string FormatImageJ(const ImageHeader& image, std::int64_t channels, double& millimeters)
{
  const Geometry& geometry = image.geometry;
  const auto* source = dynamic_cast<const TIFFProvenance*>(image.provenance.get());
  const bool isSameGrid = source != nullptr && source->geometry.Matches(geometry);
  ImageJFields fields = source != nullptr ? source->imageJ.value_or(ImageJFields()) : ImageJFields();
  for (const char* name : {"ImageJ", "SCIFIO", "images", "channels", "slices", "frames", "order", "spacing",
                           "finterval", "yunit", "zunit"})
    fields.erase(name);
  const bool keepsUnit = Get(fields, "cf") == "0";
  std::erase_if(fields,
                [&](const auto& field)
                {
                  const std::string& name = field.first;
                  const bool calibrates =
                      name == "cf" || (name.size() == 2 && name[0] == 'c') || (name == "vunit" && !keepsUnit);
                  return calibrates || (name.ends_with("origin") && !isSameGrid) ||
                         ((name == "min" || name == "max") && (image.quantity || source->scaling != Scaling()));
                });

  // Other programs know no unit but the inch and the centimetre.
  const bool isSized = std::ranges::count(std::span(geometry.spacing).first(3), 1.0) < 3;
  if (!fields.contains("unit") && isSized)
    fields["unit"] = source != nullptr && !source->ome.empty() ? "micron" : "cm";
  millimeters = fields.contains("unit") ? FindMillimeters(fields["unit"]).value_or(1) : 0;
  if (millimeters > 0 && (geometry.size[2] > 1 || geometry.spacing[2] != 1))
    fields["spacing"] = FormatNumber(geometry.spacing[2] / millimeters, 12);
  if (geometry.spacing[3] != 1 || (source != nullptr && source->imageJ && source->imageJ->contains("finterval")))
    fields["finterval"] = FormatNumber(geometry.spacing[3] / FindSeconds(Get(fields, "tunit")).value_or(1), 12);
  if (channels > 1 || geometry.size[3] > 1)
    fields["hyperstack"] = "true";
  if (channels > 1)
    fields.emplace("mode", channels <= 7 ? "composite" : "grayscale");

  std::string text = Text("ImageJ=1.11a\nimages=", channels * geometry.GetNumberOfSlices(), '\n');
  for (const auto& [name, count] :
       {std::pair("channels", channels), {"slices", geometry.size[2]}, {"frames", geometry.size[3]}})
    if (count > 1)
      text += Text(name, '=', count, '\n');
  for (const auto& [name, value] : fields)
    text += Text(name, '=', value, '\n');
  return text;
}

std::optional<TIFFStack> DescribeShapedStack(const std::string& description, std::int64_t pages, const fs::path& path,
                                             std::vector<std::string>& warnings)
{
  const JSON json = description.starts_with('{') ? ParseJSON(description) : JSON();
  const JSON shape = json.is_object() ? json.value("shape", JSON()) : JSON();
  if (!shape.is_array())
    return std::nullopt;
  const JSON axes = json.value("axes", JSON());
  const std::string letters = axes.is_string() && axes.get<std::string>().size() == shape.size()
                                  ? axes.get<std::string>()
                                  : std::string(shape.size(), 'Q');

  // The axes that run over pages come first, from the slowest on.
  std::vector<std::pair<char, std::int64_t>> outer;
  std::int64_t product = 1;
  for (std::size_t a = 0; a < shape.size() && product < pages; ++a)
  {
    if (!shape[a].is_number_unsigned() || shape[a] < 1 || shape[a] > pages)
      return std::nullopt;
    product *= shape[a].get<std::int64_t>();
    if (shape[a] > 1)
      outer.insert(outer.begin(), {letters[a], shape[a].get<std::int64_t>()});
  }
  if (product != pages)
    return std::nullopt;

  TIFFStack stack;
  std::vector<int> order;
  for (const auto& [letter, count] : outer)
  {
    const auto isFree = [&](char role)
    { return std::ranges::count(outer, role, [](const auto& axis) { return axis.first; }) == 0; };
    const std::size_t named = std::string_view("CZT").find(letter);
    const int role = named != std::string::npos ? static_cast<int>(named) : stack.counts[1] == 1 && isFree('Z') ? 1 : 2;
    if (stack.counts[role] > 1)
      Refuse(path, "has the shape " + shape.dump() +
                       ", and does not say which axes are channels, slices and frames; save it with these axes named");
    if (named == std::string::npos && role == 2)
    {
      stack.framesAreTime = false;
      warnings.push_back(AboutFile(path, "has the shape " + shape.dump() +
                                             ", and does not say what its axes are; the outer one becomes the fourth"));
    }
    stack.counts[role] = count;
    order.push_back(role);
  }
  for (int role = 0; role < 3; ++role)
    if (stack.counts[role] == 1)
      order.push_back(role);
  std::ranges::copy(order, stack.order.begin());
  return stack;
}

} // namespace hotv::detail
