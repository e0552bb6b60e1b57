#include "hotvNoiseDescription.h"

#include "detail/hotvMessages.h"
#include "detail/hotvNoiseModel.h"
#include "hotvError.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace hotv
{

namespace
{

using detail::Text;

constexpr std::size_t LongestSpectrum = 64;
constexpr Index LongestLag = 16;

/** With the fewest digits that give each back exactly. */
template <typename Numbers>
std::string FormatEntry(const std::string& name, const Numbers& numbers)
{
  std::string text = ';' + name;
  for (const auto number : numbers)
  {
    std::array<char, 32> digits{};
    text += text.size() == name.size() + 1 ? '=' : ',';
    text.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
  }
  return text;
}

std::vector<double> ParseNumbers(const std::string& list)
{
  std::vector<double> numbers;
  std::istringstream stream(list);
  for (std::string word; std::getline(stream, word, ',');)
  {
    double& number = numbers.emplace_back();
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
    if (error != std::errc() || end != word.data() + word.size() || !std::isfinite(number))
      throw Error("the noise description has \"" + detail::ToOneLine(word) + "\" in place of a number");
  }
  return numbers;
}

/** What is no small whole number becomes one that Validate refuses. */
int ToCount(double number)
{
  return number >= 0 && number <= 100 && number == std::floor(number) ? static_cast<int>(number) : -1;
}

} // namespace

void NoiseDescription::Validate() const
{
  const auto isSize = [](double value) { return std::isfinite(value) && value >= 0; };
  if (!isSize(level) || !isSize(gain) || !isSize(darkLevel) || !std::isfinite(darkValue))
    throw Error("the levels and the gain of a noise description must be finite and not negative");
  if (!isSize(usualWeight) || usualWeight == 0)
    throw Error("the data weight of a noise description must be positive");
  if (level == 0 && !IsUniform())
    throw Error("a noise description needs its level");
  for (const std::vector<double>& spectrum : spectra)
    if (spectrum.size() > LongestSpectrum || !std::ranges::all_of(spectrum, isSize) ||
        (!spectrum.empty() && std::ranges::max(spectrum) == 0))
      throw Error(Text("a spectrum of noise has up to ", LongestSpectrum, " powers, none negative and not all zero"));
  if (std::ranges::min(lags) < 0 || std::ranges::max(lags) > LongestLag ||
      (variesByPlace && std::ranges::max(lags) == 0))
    throw Error(Text("the lags of a noise description lie from 0 to ", LongestLag, ", and a level by place needs one"));
  if (timeAxis && (*timeAxis < 0 || *timeAxis >= MaximumAxes))
    throw Error("the time of a noise description is none of the four axes");
}

std::string NoiseDescription::ToText() const
{
  std::string text = FormatEntry("level", std::array{level}).substr(1);
  if (gain > 0)
    text += FormatEntry("gain", std::array{gain}) + FormatEntry("dark", std::array{darkValue, darkLevel});
  if (variesByPlace)
    text += FormatEntry("place", lags);
  if (usualWeight != 1)
    text += FormatEntry("weight", std::array{usualWeight});
  if (timeAxis)
    text += FormatEntry("time", std::array{*timeAxis + 1});
  for (int a = 0; a < MaximumAxes; ++a)
    if (!spectra[a].empty())
      text += FormatEntry(Text("spectrum", a + 1), spectra[a]);
  return text;
}

NoiseDescription NoiseDescription::FromText(const std::string& text)
{
  NoiseDescription noise;
  if (!text.starts_with("level="))
    throw Error("a noise description starts with level=");
  std::istringstream stream(text);
  for (std::string entry; std::getline(stream, entry, ';');)
  {
    const std::string name = entry.substr(0, entry.find('='));
    const std::vector<double> numbers = ParseNumbers(entry.substr(std::min(entry.size(), name.size() + 1)));
    if ((name == "level" || name == "gain" || name == "weight") && numbers.size() == 1)
      (name == "level" ? noise.level : name == "gain" ? noise.gain : noise.usualWeight) = numbers[0];
    else if (name == "dark" && numbers.size() == 2)
      std::tie(noise.darkValue, noise.darkLevel) = std::pair(numbers[0], numbers[1]);
    else if (name == "place" && numbers.size() == MaximumAxes)
    {
      noise.variesByPlace = true;
      std::ranges::transform(numbers, noise.lags.begin(), ToCount);
    }
    else if (name == "time" && numbers.size() == 1)
      noise.timeAxis = ToCount(numbers[0]) - 1;
    else if (name.size() == 9 && name.starts_with("spectrum") && name[8] >= '1' && name[8] < '1' + MaximumAxes)
      noise.spectra[name[8] - '1'] = numbers;
    else
      throw Error("the noise description has the unknown entry \"" + detail::ToOneLine(entry) + '"');
  }
  noise.Validate();
  return noise;
}

std::ostream& operator<<(std::ostream& stream, const NoiseDescription& noise)
{
  if (noise.level == 0)
    return stream << "none";
  std::string correlations;
  for (int a = 0; a < MaximumAxes; ++a)
    if (const double next = detail::NoiseModel{1, noise.spectra}.GetCorrelation(a, 1); std::abs(next) >= 0.1)
      correlations +=
          Text(correlations.empty() ? "" : ", ", std::fixed, std::setprecision(1), next, " along ", "xyzt"[a]);
  std::ostringstream words;
  words << std::setprecision(3) << (noise.IsUniform() ? "one level everywhere" : "the level");
  if (noise.gain > 0)
    words << " grows with the value (gain " << noise.gain << ", from " << noise.darkLevel << " at the darkest value, "
          << noise.darkValue << ')';
  if (noise.variesByPlace)
    words << (noise.gain > 0 ? " and" : "") << " varies from place to place";
  words << (correlations.empty() ? "; neighbours are independent" : "; neighbours are correlated by " + correlations);
  return stream << words.str() << (noise.timeAxis ? "; measured along time" : "");
}

} // namespace hotv
