#include "detail/hotvChangesInTime.h"

#include "detail/hotvDataPreparation.h"
#include "detail/hotvStatistics.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{

namespace
{

/** Regions are blocks that reach this far along each axis of space. */
constexpr Index RegionRadius = 2;
/** In median absolute values, of which Gaussian noise exceeds so many once in a thousand million times. */
constexpr float SignificantChange = 9;

/** One component less its mean over time, and zero where there are no data. */
Field GetDepartures(const MaskedField& series, const float* values, int timeAxis)
{
  const Grid& grid = series.values.GetGrid();
  const Index stride = grid.GetStride(timeAxis);
  const Index span = stride * grid.size[timeAxis];
  Field departures(grid);
  for (Index outer = 0; outer < grid.GetNumberOfVoxels(); outer += span)
  {
    std::vector<double> sums(stride);
    std::vector<double> counts(stride);
    for (Index frame = outer; frame < outer + span; frame += stride)
      for (Index i = 0; i < stride; ++i)
        if (HasData(series, frame + i))
        {
          sums[i] += values[frame + i];
          ++counts[i];
        }
    for (Index frame = outer; frame < outer + span; frame += stride)
      for (Index i = 0; i < stride; ++i)
        if (HasData(series, frame + i))
          departures.GetValues()[frame + i] = static_cast<float>(values[frame + i] - sums[i] / counts[i]);
  }
  return departures;
}

Field SumOverRegions(Field field, int timeAxis, int threads)
{
  Coordinates radius{RegionRadius, RegionRadius, RegionRadius, RegionRadius};
  radius[timeAxis] = 0;
  SumOverBlocks(field, radius, threads);
  return field;
}

} // namespace

double MeasureSharedChange(const MaskedField& series, int timeAxis)
{
  double own = 0;
  double shared = 0;
  for (int c = 0; c < series.values.GetNumberOfComponents(); ++c)
  {
    const Field departures = GetDepartures(series, series.values.GetComponent(c), timeAxis);
    const Field regional = SumOverRegions(departures, timeAxis, 1);
    own += Dot(departures, departures);
    shared += Dot(regional, regional);
  }
  return own > 0 ? shared / own : 0;
}

Index CountFlattenedChanges(const MaskedField& data, const Field& result, const Field& levels, int timeAxis,
                            int threads)
{
  Index count = 0;
  for (int c = 0; c < result.GetNumberOfComponents(); ++c)
  {
    const auto getRegional = [&](const Field& image)
    {
      Field departures = GetDepartures(data, image.GetComponent(c), timeAxis);
      for (Index i = 0; const float level : levels.GetValues())
        departures.GetValues()[i++] /= level;
      return SumOverRegions(std::move(departures), timeAxis, threads);
    };
    const Field before = getRegional(data.values);
    const Field after = getRegional(result);
    std::vector<float> sizes;
    for (const float change : before.GetValues())
      if (change != 0)
        sizes.push_back(std::abs(change));
    if (sizes.empty())
      continue;
    const double least = SignificantChange * SelectQuantile(sizes, 0.5);
    for (Index i = 0; const float change : before.GetValues())
    {
      count += std::abs(change) > least && after.GetValues()[i] / change < 0.5 ? 1 : 0;
      ++i;
    }
  }
  return count;
}

} // namespace hotv::detail
