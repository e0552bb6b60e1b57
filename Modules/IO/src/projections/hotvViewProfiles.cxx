#include "hotvViewProfiles.h"

#include "detail/hotvStatistics.h"

#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** A vacuum varies by less than this share of the specimen's contrast. */
constexpr double Flatness = 0.02;

double GetMean(const std::vector<double>& profile, Index first, Index count)
{
  return std::accumulate(&profile[first], &profile[first] + count, 0.0) / static_cast<double>(count);
}

/** The mean squared difference of a shifted profile from the reference, after the best factor and offset. */
double Compare(const std::vector<double>& profile, double shift, const std::vector<double>& reference)
{
  const Index length = std::ssize(profile);
  std::array<double, 6> sums{};
  for (Index i = std::max(0L, std::lround(-shift)); i < length - std::max(0L, std::lround(shift)); ++i)
  {
    const double a = InterpolateProfile(profile, static_cast<double>(i) + shift) - reference[0];
    const double b = reference[i] - reference[0];
    sums = {sums[0] + 1, sums[1] + a, sums[2] + b, sums[3] + a * a, sums[4] + b * b, sums[5] + a * b};
  }
  const double own = sums[3] - sums[1] * sums[1] / sums[0];
  const double other = sums[4] - sums[2] * sums[2] / sums[0];
  const double shared = sums[5] - sums[1] * sums[2] / sums[0];
  const double factor = own > 0 ? std::clamp(shared / own, 0.5, 2.0) : 1;
  return std::max(0.0, other - 2 * factor * shared + factor * factor * own) / sums[0];
}

/** Up to a quarter of the length. Of shifts that are as good, the least is taken. */
double FindShift(const std::vector<double>& profile, const std::vector<double>& reference)
{
  double best = 0;
  double least = Compare(profile, 0, reference);
  const auto consider = [&](double shift)
  {
    if (const double error = Compare(profile, shift, reference); error < 0.999 * least)
    {
      best = shift;
      least = error;
    }
  };
  for (Index n = 1; n <= std::ssize(profile) / 4; ++n)
    for (const Index shift : {n, -n})
      consider(static_cast<double>(shift));
  for (const double step : {0.5, 0.25, 0.125})
    for (const double shift : {best - step, best + step})
      consider(shift);
  return best;
}

} // namespace

double InterpolateProfile(const std::vector<double>& profile, double place)
{
  place = std::clamp(place, 0.0, static_cast<double>(profile.size() - 1));
  const auto low = static_cast<std::size_t>(place);
  return profile[low] +
         (place - static_cast<double>(low)) * (profile[std::min(low + 1, profile.size() - 1)] - profile[low]);
}

std::array<Profiles, 2> MeasureProfiles(const Frames& frames)
{
  const Index4& size = frames.header.geometry.size;
  std::array profiles{Profiles(size[2], std::vector<double>(size[0])), Profiles(size[2], std::vector<double>(size[1]))};
  std::vector<float> values(size[0] * size[1]);
  for (Index view = 0; view < size[2]; ++view)
  {
    frames.read(view, 0, size[1], values.data());
    for (Index y = 0; y < size[1]; ++y)
      for (Index x = 0; x < size[0]; ++x)
        if (const double value = values[y * size[0] + x]; std::isfinite(value))
        {
          profiles[0][view][x] += value / static_cast<double>(size[1]);
          profiles[1][view][y] += value / static_cast<double>(size[0]);
        }
  }
  return profiles;
}

std::optional<Vacuum> FindVacuum(const Profiles& profiles)
{
  const Index length = std::ssize(profiles[0]);
  const Index rim = std::max<Index>(2, length / 32);
  std::optional<Vacuum> found;
  for (int side = 0; side < 2 && length >= 16; ++side)
  {
    std::vector<float> levels;
    std::vector<float> slopes;
    std::vector<float> rises;
    std::vector<float> falls;
    for (const std::vector<double>& profile : profiles)
    {
      const double level = GetMean(profile, side == 0 ? 0 : length - rim, rim);
      levels.push_back(static_cast<float>(level));
      slopes.push_back(static_cast<float>(GetMean(profile, side == 0 ? rim : length - 2 * rim, rim) - level));
      rises.push_back(static_cast<float>(std::ranges::max(profile) - level));
      falls.push_back(static_cast<float>(level - std::ranges::min(profile)));
    }
    const double rise = GetQuantile(rises, 0.5);
    const double fall = GetQuantile(falls, 0.5);
    const double allowed = Flatness * std::max(rise, fall);
    const Vacuum own{GetQuantile(levels, 0.5), fall > rise, false, side == 0};
    if (!(std::min(rise, fall) < 0.2 * std::max(rise, fall) && std::abs(GetQuantile(slopes, 0.5)) < allowed &&
          GetQuantile(levels, 0.85) - GetQuantile(levels, 0.15) < 2 * allowed))
      continue;
    if (found && std::abs(found->level - own.level) < 2 * allowed)
      found = {(found->level + own.level) / 2, own.isBright, true, true};
    else if (!found || !own.isBright)
      found = own;
  }
  // One side alone could be an evenly thick part of the specimen.
  return found && found->isBright && !found->isOnBothSides ? std::nullopt : found;
}

ProfileMatch::ProfileMatch(const Profiles& profiles) : shifts(profiles.size())
{
  const auto count = static_cast<double>(profiles.size());
  const auto average = [&]
  {
    std::vector<double> mean(profiles[0].size());
    for (std::size_t n = 0; n < profiles.size(); ++n)
      for (std::size_t i = 0; i < mean.size(); ++i)
        mean[i] += InterpolateProfile(profiles[n], static_cast<double>(i) + shifts[n]) / count;
    return mean;
  };
  const auto measure = [&]
  {
    const std::vector<double> mean = average();
    double sum = 0;
    for (std::size_t n = 0; n < profiles.size(); ++n)
      sum += Compare(profiles[n], shifts[n], mean);
    return std::sqrt(sum / count);
  };
  before = measure();
  for (int round = 0; round < 2; ++round)
  {
    const std::vector<double> reference = round == 0 ? profiles[profiles.size() / 2] : average();
    std::ranges::transform(profiles, shifts.begin(),
                           [&](const std::vector<double>& own) { return FindShift(own, reference); });
    const double median = GetQuantile({shifts.begin(), shifts.end()}, 0.5);
    for (double& shift : shifts)
      shift -= median;
  }
  after = measure();
}

} // namespace hotv::detail
