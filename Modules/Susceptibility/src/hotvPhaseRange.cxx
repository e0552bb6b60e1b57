#include "hotvPhaseRange.h"

#include "hotvError.h"

#include <cmath>
#include <limits>
#include <sstream>

namespace hotv
{
namespace
{

using std::numbers::pi;

constexpr PhaseRange Customary[] = {{-pi, pi},      {0, 2 * pi}, {-4096, 4096},  {0, 4096},
                                    {-2048, 2048},  {-180, 180}, {0, 360},       {-1000 * pi, 1000 * pi},
                                    {0, 2000 * pi}, {0, 65536},  {-32768, 32768}};

/** Of the finite values; low is above high if there are none. */
PhaseRange GetExtremes(const Field& image)
{
  PhaseRange range{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
  for (const double value : image.GetValues())
    if (std::isfinite(value))
      range = {std::min(range.low, value), std::max(range.high, value)};
  return range;
}

bool Holds(const PhaseRange& range, const PhaseRange& values)
{
  const double slack = 1e-3 * (range.high - range.low);
  return values.low >= range.low - slack && values.high <= range.high + slack;
}

bool IsFilledBy(const PhaseRange& range, const PhaseRange& values)
{
  return Holds(range, values) && values.high - values.low > 0.97 * (range.high - range.low);
}

} // namespace

void PhaseRange::Validate() const
{
  if (!(std::isfinite(high - low) && low < high))
    throw Error("the range of the phase must be two finite numbers, the lower first");
}

std::optional<PhaseRange> detail::FindWrappedRange(const Field& image)
{
  const PhaseRange extremes = GetExtremes(image);
  const double width = extremes.high - extremes.low;
  if (!(width > 0))
    return std::nullopt;
  // Across a wrap the two ends are neighbours, and about as common. A filled background is at neither.
  const Grid& grid = image.GetGrid();
  const std::span<const float> values = image.GetValues();
  const std::array strides{grid.GetStride(0), grid.GetStride(1), grid.GetStride(2)};
  Index low = 0;
  Index high = 0;
  Index jumps = 0;
  for (Index i = 0; i < std::ssize(values); ++i)
  {
    const double share = (values[i] - extremes.low) / width;
    low += share > 0 && share < 0.03 && values[i] != 0 ? 1 : 0;
    if (!(share > 0.97 && share < 1))
      continue;
    ++high;
    for (const Index stride : strides)
      for (const Index other : {i - stride, i + stride})
        jumps += other >= 0 && other < std::ssize(values) && values[i] - values[other] > 0.85 * width ? 1 : 0;
  }
  return high >= 4 && low < 3 * high && high < 3 * low && 20 * jumps > high ? std::optional(extremes) : std::nullopt;
}

PhaseRange FindPhaseRange(const Field& phase, const std::vector<PhaseRange>& stated)
{
  const PhaseRange values = GetExtremes(phase);
  if (!(values.low < values.high))
    throw Error("the phase is the same everywhere, or not finite");
  const bool wraps = detail::FindWrappedRange(phase).has_value();
  std::optional<PhaseRange> best;
  for (const PhaseRange& range : stated)
    if ((wraps ? IsFilledBy(range, values) : Holds(range, values)) &&
        (!best || range.high - range.low < best->high - best->low))
      best = range;
  if (best)
    return *best;
  if (wraps)
  {
    const auto* customary =
        std::ranges::find_if(Customary, [&](const PhaseRange& range) { return IsFilledBy(range, values); });
    return customary != std::end(Customary) ? *customary : values;
  }
  // Radians that are said to be so may have been unwrapped.
  if (values.low < 0 && ((Holds({}, values) && values.high - values.low > 0.1) ||
                         (stated.size() == 1 && stated[0] == PhaseRange() && values.high - values.low < 1000)))
    return {};
  std::ostringstream message;
  message.imbue(std::locale::classic());
  message << "the phase runs from " << values.low << " to " << values.high << " and does not wrap, so "
          << (values.low >= 0 ? "it looks like a magnitude image; if it is phase, give" : "its unit is not known; give")
          << " its range";
  throw Error(message.str());
}

void ConvertToRadians(Field& phase, const PhaseRange& range, int sign)
{
  range.Validate();
  const double middle = (range.low + range.high) / 2;
  const double scale = sign * 2 * pi / (range.high - range.low);
  for (float& value : phase.GetValues())
    value = static_cast<float>((value - middle) * scale);
}

} // namespace hotv
