#ifndef hotvNumberText_h
#define hotvNumberText_h

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

namespace hotv::detail
{

/** The finite number that is all of the text but for spaces, whatever the locale. */
inline std::optional<double> ParseNumber(std::string_view text)
{
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" +")));
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool valid = error == std::errc() && end == text.data() + text.size() && std::isfinite(value);
  return valid ? std::optional(value) : std::nullopt;
}

} // namespace hotv::detail

#endif
