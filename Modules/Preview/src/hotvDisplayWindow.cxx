#include "detail/hotvDisplayWindow.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace hotv::detail
{
namespace
{

double Quantile(std::span<const float> sorted, double share)
{
  return sorted[std::lround(share * static_cast<double>(sorted.size() - 1))];
}

double ShareBetween(std::span<const float> sorted, double lowest, double highest)
{
  const auto count = std::ranges::upper_bound(sorted, highest) - std::ranges::lower_bound(sorted, lowest);
  return static_cast<double>(count) / static_cast<double>(sorted.size());
}

DisplayWindow GetFullWindow(std::span<const float> sorted)
{
  if (sorted.empty())
    return {};
  for (const double outliers : {0.005, 0.0})
  {
    const DisplayWindow window{Quantile(sorted, outliers), Quantile(sorted, 1 - outliers)};
    if (window.white > window.black)
      return window;
  }
  const double margin = std::max(1.0F, std::abs(sorted.front()));
  return {sorted.front() - margin, sorted.front() + margin};
}

/** Air and soft tissue, with little between them and none below. The values decide, since NIfTI names no modality. */
bool LooksLikeHounsfieldUnits(std::span<const float> sorted)
{
  const double air = ShareBetween(sorted, -1100, -750);
  const double tissue = ShareBetween(sorted, -150, 200);
  return air > 0.01 && tissue > 0.05 && air > ShareBetween(sorted, -700, -350) &&
         air > 2 * ShareBetween(sorted, -1450, -1100);
}

} // namespace

DisplayWindow ChooseFullWindow(std::vector<float> values)
{
  std::ranges::sort(values);
  return GetFullWindow(values);
}

DisplayWindow ChooseTissueWindow(std::vector<float> values)
{
  std::ranges::sort(values);
  DisplayWindow window = GetFullWindow(values);
  if (values.empty())
    return window;
  if (LooksLikeHounsfieldUnits(values))
    return {-160, 240};
  // Whatever stands clear of the background is tissue, and its median shows no darker than a sixth of white.
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  const std::span<const float> tissue(std::ranges::upper_bound(values, window.black + (mean - window.black) / 4),
                                      values.end());
  if (!tissue.empty() && Quantile(tissue, 0.5) > window.black)
    window.white = std::min(window.white, window.black + 6 * (Quantile(tissue, 0.5) - window.black));
  return window;
}

DisplayWindow ChooseDifferenceWindow(std::vector<float> values)
{
  std::erase(values, 0.0F);
  std::ranges::transform(values, values.begin(), [](float value) { return std::abs(value); });
  std::ranges::sort(values);
  const double limit = values.empty() ? 1 : Quantile(values, 0.99);
  return {-limit, limit};
}

} // namespace hotv::detail
