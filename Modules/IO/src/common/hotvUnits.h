#ifndef hotvUnits_h
#define hotvUnits_h

#include <optional>
#include <string>

namespace hotv::detail
{

/** How many millimetres a unit of length is, by any of its usual names. Nothing for another word. */
std::optional<double> FindMillimeters(const std::string& unit);
/** The same for seconds. */
std::optional<double> FindSeconds(const std::string& unit);

} // namespace hotv::detail

#endif
