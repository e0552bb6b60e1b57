#include "hotvUnits.h"

#include "detail/hotvMessages.h"

#include <map>

namespace hotv::detail
{

namespace
{

std::optional<double> Find(const std::map<std::string, double>& units, const std::string& unit)
{
  std::string name = ToLowerCase(unit);
  // The micro sign and the Greek letter in UTF-8, the sign in Latin-1, and ImageJ's escapes for both.
  for (const std::string_view micro : {"\xC2\xB5", "\xCE\xBC", "\xB5", "\\u00b5", "\\u03bc"})
    if (name.starts_with(micro))
      name = Text('u', name.substr(micro.size()));
  if (name.ends_with('s') && !units.contains(name))
    name.pop_back();
  if (name.ends_with("metre"))
    std::iter_swap(name.rbegin(), name.rbegin() + 1);
  return units.contains(name) ? std::optional(units.at(name)) : std::nullopt;
}

} // namespace

std::optional<double> FindMillimeters(const std::string& unit)
{
  return Find({{"m", 1e3},         {"meter", 1e3},         {"dm", 100},     {"cm", 10},         {"centimeter", 10},
               {"mm", 1},          {"millimeter", 1},      {"um", 1e-3},    {"micron", 1e-3},   {"micrometer", 1e-3},
               {"nm", 1e-6},       {"nanometer", 1e-6},    {"pm", 1e-9},    {"angstrom", 1e-7}, {"a", 1e-7},
               {"\xC3\x85", 1e-7}, {"\xE2\x84\xAB", 1e-7}, {"\xC5", 1e-7},  {"\\u00c5", 1e-7},  {"\\u212b", 1e-7},
               {"in", 25.4},       {"inch", 25.4},         {"inches", 25.4}},
              unit);
}

std::optional<double> FindSeconds(const std::string& unit)
{
  return Find({{"s", 1},
               {"sec", 1},
               {"second", 1},
               {"ms", 1e-3},
               {"msec", 1e-3},
               {"millisecond", 1e-3},
               {"us", 1e-6},
               {"usec", 1e-6},
               {"ns", 1e-9},
               {"ps", 1e-12},
               {"min", 60},
               {"minute", 60},
               {"h", 3600},
               {"hr", 3600},
               {"hour", 3600},
               {"d", 86400},
               {"day", 86400}},
              unit);
}

} // namespace hotv::detail
