#include "hotvDICOMEncoding.h"

#include "hotvDCMTK.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

/** With fewer steps over the image's range, rounding would move values by more than 0.1 % of it. */
constexpr double FewestSteps = 512;

Scaling RoundForHeader(const Scaling& scaling)
{
  return {RoundToDecimalString(scaling.slope), RoundToDecimalString(scaling.intercept)};
}

void Merge(ValueRange& range, const ValueRange& other)
{
  range.lowest = std::min(range.lowest, other.lowest);
  range.highest = std::max(range.highest, other.highest);
}

bool Fits(const ValueRange& range, const Scaling& scaling, bool isSigned)
{
  return std::round(scaling.Invert(range.lowest)) >= (isSigned ? -32768 : 0) &&
         std::round(scaling.Invert(range.highest)) <= (isSigned ? 32767 : 65535);
}

Scaling Adapt(const SliceValues& values, bool isSigned, double coarsestStep)
{
  const auto scaled = [&](int exponent)
  {
    Scaling scaling{std::ldexp(values.scaling.slope, exponent), values.scaling.intercept};
    // Padding must stay on a stored value.
    const double miss = values.padding ? std::remainder(*values.padding - scaling.intercept, scaling.slope) : 0;
    if (std::abs(miss) > 1e-7 * std::abs(values.padding.value_or(0)))
      scaling.intercept += miss;
    return RoundForHeader(scaling);
  };
  int exponent = 0;
  while (!Fits(values.all, scaled(exponent), isSigned))
    ++exponent;
  // Once the source's step is given up, all 16 bits may as well be used.
  if (!values.exact && scaled(exponent).slope > coarsestStep)
    while (scaled(exponent).slope > coarsestStep * 1e-7 && std::isnormal(scaled(exponent - 1).slope) &&
           Fits(values.all, scaled(exponent - 1), isSigned))
      --exponent;
  return scaled(exponent);
}

} // namespace

SliceValues::SliceValues(std::span<const double> values, const Scaling& preferred,
                         const std::optional<std::array<double, 2>>& paddingRange)
    : scaling(RoundForHeader({preferred.slope == 0 ? 1 : std::abs(preferred.slope), preferred.intercept}))
{
  for (const double value : values)
  {
    if (!std::isfinite(value))
    {
      ++data.nonFinite;
      continue;
    }
    if (!paddingRange || value < (*paddingRange)[0] || value > (*paddingRange)[1])
      data.Include(value);
    // Up to the rounding of the single-precision image that the values passed through.
    exact = exact && std::abs(scaling.Apply(std::round(scaling.Invert(value))) - value) <= 1.2e-7 * std::abs(value);
  }
  all = data;
  if (paddingRange)
  {
    padding = (*paddingRange)[0];
    all.Include((*paddingRange)[0]);
    all.Include((*paddingRange)[1]);
  }
}

DICOMEncoding ChooseDICOMEncoding(const std::vector<SliceValues>& slices, bool preferSigned, bool mayMoveIntercept)
{
  DICOMEncoding encoding{preferSigned, {}};
  SliceValues series = slices.front();
  bool alike = true;
  for (const SliceValues& slice : slices)
  {
    Merge(series.data, slice.data);
    Merge(series.all, slice.all);
    series.exact = series.exact && slice.exact;
    alike = alike && slice.scaling == series.scaling;
    encoding.isSigned = encoding.isSigned || slice.scaling.Invert(slice.all.lowest) < (slice.exact ? -0.5 : 0);
  }
  const double width = series.data.GetWidth();
  const double coarsestStep = width / FewestSteps;
  if (!alike)
  {
    for (const SliceValues& slice : slices)
      encoding.scalings.push_back(Adapt(slice, encoding.isSigned, coarsestStep));
    return encoding;
  }

  Scaling scaling = Adapt(series, encoding.isSigned, coarsestStep);
  const bool lossless = series.exact && scaling == series.scaling;
  if (!lossless && mayMoveIntercept && width > 0)
  {
    // Values far from zero, or whole numbers that span 16 bits, do better counted from their lowest.
    SliceValues moved = series;
    moved.scaling.intercept = RoundToDecimalString(series.all.lowest - (series.exact ? 0 : coarsestStep));
    if (moved.scaling.intercept <= series.all.lowest)
    {
      const Scaling candidate = Adapt(moved, false, coarsestStep);
      if (scaling.slope > coarsestStep || (series.exact && candidate.slope == series.scaling.slope))
      {
        scaling = candidate;
        encoding.isSigned = false;
      }
    }
  }
  encoding.scalings.assign(slices.size(), scaling);
  return encoding;
}

} // namespace hotv::detail
