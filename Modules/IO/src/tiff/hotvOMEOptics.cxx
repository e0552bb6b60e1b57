#include "common/hotvNumberText.h"
#include "hotvOMEXML.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{

namespace
{

std::optional<double> IfPositive(double value)
{
  return std::isfinite(value) && value > 0 ? std::optional(value) : std::nullopt;
}

std::optional<double> GetNumber(const pugi::xml_node& node, const char* name)
{
  return IfPositive(ParseNumber(node.attribute(name).value()).value_or(0));
}

/** The one that the image names, or else the only one. */
pugi::xml_node FindObjective(const pugi::xml_node& image)
{
  const std::string_view id = GetChild(image, "ObjectiveSettings").attribute("ID").value();
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node& instrument : GetChildren(image.parent(), "Instrument"))
    for (const pugi::xml_node& objective : GetChildren(instrument, "Objective"))
      if (id.empty() || id == objective.attribute("ID").value())
        found.push_back(objective);
  return found.size() == 1 ? found[0] : pugi::xml_node();
}

std::optional<double> GetRefractiveIndex(std::string_view medium)
{
  if (medium == "Oil")
    return 1.515;
  if (medium == "Glycerol")
    return 1.47;
  if (medium == "Water" || medium == "WaterDipping")
    return 1.333;
  return medium == "Air" ? std::optional(1.0) : std::nullopt;
}

std::optional<MicroscopeKind> GetKind(std::string_view mode)
{
  if (mode.empty() || mode == "Other")
    return std::nullopt;
  if (mode == "WideField")
    return MicroscopeKind::WideField;
  return mode == "LaserScanningConfocalMicroscopy" || mode == "SpinningDiskConfocal" ? MicroscopeKind::Confocal
                                                                                     : MicroscopeKind::Other;
}

/** OME does not say in which plane a pinhole is measured. It is taken to lie behind the objective's magnification, and
 * is left unknown if that gives no size that is used. */
std::optional<double> GetPinhole(const pugi::xml_node& channel, const Optics& optics,
                                 std::optional<double> magnification)
{
  if (!magnification || !optics.numericalAperture || !optics.emissionWavelength)
    return std::nullopt;
  const double airyUnit = 1.22e-6 * *optics.emissionWavelength / *optics.numericalAperture;
  const double size = GetMeasure(channel, "PinholeSize", "um") / *magnification / airyUnit;
  return size >= 0.2 && size <= 10 ? std::optional(size) : std::nullopt;
}

} // namespace

std::vector<Optics> ReadOptics(const pugi::xml_node& image)
{
  const pugi::xml_node objective = FindObjective(image);
  const pugi::xml_node settings = GetChild(image, "ObjectiveSettings");
  const Optics shared = Optics{.numericalAperture = GetNumber(objective, "LensNA"),
                               .immersionIndex = GetNumber(settings, "RefractiveIndex")}
                            .Or({.immersionIndex = GetRefractiveIndex(settings.attribute("Medium").value())})
                            .Or({.immersionIndex = GetRefractiveIndex(objective.attribute("Immersion").value())});
  std::vector<Optics> channels;
  for (const pugi::xml_node& channel : GetChildren(GetChild(image, "Pixels"), "Channel"))
  {
    Optics& optics = channels.emplace_back(shared);
    optics.kind = GetKind(channel.attribute("AcquisitionMode").value());
    optics.emissionWavelength = IfPositive(1e6 * GetMeasure(channel, "EmissionWavelength", "nm"));
    optics.excitationWavelength = IfPositive(1e6 * GetMeasure(channel, "ExcitationWavelength", "nm"));
    optics.pinhole = GetPinhole(channel, optics, GetNumber(objective, "NominalMagnification"));
  }
  return std::ranges::count(channels, Optics()) == std::ssize(channels) ? std::vector<Optics>() : channels;
}

} // namespace hotv::detail
