#ifndef hotvNumberText_h
#define hotvNumberText_h

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>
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

/** With at most so many digits, whatever the locale. */
inline std::string FormatNumber(double value, int digits = 15)
{
  std::array<char, 32> text{};
  // Adding zero turns -0 into 0.
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value + 0.0, std::chars_format::general, digits).ptr};
}

/** Takes away the digits that arithmetic, or a file's single precision, has added to a short decimal number. */
inline double RoundToDigits(double value, int digits)
{
  return ParseNumber(FormatNumber(value, digits)).value_or(value);
}

} // namespace hotv::detail

#endif
