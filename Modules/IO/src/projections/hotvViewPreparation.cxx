#include "hotvViewPreparation.h"

#include "detail/hotvStatistics.h"
#include "hotvViewProfiles.h"

#include <numbers>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** A profile must be this long to tell an axis or a shift. */
constexpr Index ShortestProfile = 16;
/** Views count as aligned if their shifts are below this many pixels, as a root mean square. */
constexpr double LeastShift = 0.5;

double GetRMS(const std::vector<double>& values)
{
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   static_cast<double>(values.size()));
}

/** The profile along the axis is the one that changes less, and a vacuum on both sides lies across it. Each speaks by
 * a factor, and x must win by two. */
bool IsAxisAlongX(const std::array<Profiles, 2>& profiles)
{
  std::array<double, 2> doubts{};
  for (const int a : {0, 1})
  {
    const std::optional<Vacuum> vacuum = FindVacuum(profiles[a]);
    doubts[a] = ProfileMatch(profiles[a]).after * (vacuum && vacuum->isOnBothSides ? 4 : 1);
  }
  return 2 * doubts[0] < doubts[1];
}

/** Between neighbouring pixels at the end of the middle view. */
double MeasureVacuumNoise(const Frames& frames, const Vacuum& vacuum)
{
  const Index4& size = frames.header.geometry.size;
  std::vector<double> steps;
  std::vector<float> values(size[0] * size[1]);
  frames.read(size[2] / 2, 0, size[1], values.data());
  for (Index y = 0; y < size[1]; ++y)
    for (Index n = 0; n < std::max<Index>(3, size[0] / 32); ++n)
    {
      const float* pair = &values[y * size[0] + (vacuum.isAtStart ? n : size[0] - 2 - n)];
      steps.push_back(pair[1] - pair[0]);
    }
  return GetRMS(steps) / std::numbers::sqrt2;
}

template <typename Change>
void ChangeValues(Frames& frames, Change change)
{
  frames.read = [read = frames.read, bins = frames.header.geometry.size[0], change](Index view, Index first, Index rows,
                                                                                    float* values)
  {
    read(view, first, rows, values);
    std::transform(values, values + rows * bins, values,
                   [&](float value) { return std::isfinite(value) ? change(value) : value; });
  };
}

/** Returns the level that now counts as zero. */
double RemoveVacuum(Frames& frames, const std::optional<Vacuum>& vacuum, std::optional<double> given, bool& isBright)
{
  const float zero = FindRecordedZero(frames.header);
  // A level within the noise of zero is a background of counts, and no offset.
  const bool isOffset = vacuum && std::abs(vacuum->level) > 3 * MeasureVacuumNoise(frames, *vacuum);
  const auto level = static_cast<float>(given.value_or(isOffset ? vacuum->level : zero));
  isBright = vacuum && vacuum->isBright && level > zero && level != 0;
  if (isBright)
    ChangeValues(frames,
                 [=](float value) { return -std::log(std::max((value - zero) / (level - zero), LeastTransmission)); });
  else if (level != 0 && (given || !vacuum || !vacuum->isBright))
    ChangeValues(frames, [=](float value) { return std::max(value - level, 0.0F); });
  else
    return 0;
  return level;
}

/** Each view is read from this far along x and y. Across the axis there is nothing beyond it; along it, it goes on. */
void ShiftViews(Frames& frames, const std::vector<double>& across, const std::vector<double>& along)
{
  frames.read =
      [=, read = frames.read, size = frames.header.geometry.size](Index view, Index first, Index rows, float* values)
  {
    const std::array shift{across.empty() ? 0 : across[view], along.empty() ? 0 : along[view]};
    const std::array whole{std::lround(std::floor(shift[0])), std::lround(std::floor(shift[1]))};
    const auto getRow = [&](Index y) { return std::clamp<Index>(y + whole[1], 0, size[1] - 1); };
    std::vector<float> stored(size[0] * (getRow(first + rows) - getRow(first) + 1));
    read(view, getRow(first), std::ssize(stored) / size[0], stored.data());
    const auto get = [&](Index x, Index y)
    { return x >= 0 && x < size[0] ? stored[(getRow(y) - getRow(first)) * size[0] + x] : 0.0; };
    const auto getBetween = [&](Index x, Index y)
    { return std::lerp(get(x, y), get(x + 1, y), shift[0] - static_cast<double>(whole[0])); };
    for (Index y = first; y < first + rows; ++y)
      for (Index x = whole[0]; x < whole[0] + size[0]; ++x)
        *values++ = static_cast<float>(
            std::lerp(getBetween(x, y), getBetween(x, y + 1), shift[1] - static_cast<double>(whole[1])));
  };
}

/** Empty if the views are aligned. */
std::vector<double> FindShiftsAlong(const Profiles& profiles)
{
  if (std::ssize(profiles[0]) < ShortestProfile)
    return {};
  const ProfileMatch match(profiles);
  return GetRMS(match.shifts) > LeastShift && match.after < 0.7 * match.before ? match.shifts : std::vector<double>();
}

/** What remains of the values after the least-squares fit by  a cos t + b sin t,  and a constant if it is free. */
std::vector<double> RemoveCircle(std::vector<double> values, const std::vector<double>& angles, bool hasConstant)
{
  std::vector<std::vector<double>> basis;
  const auto remove = [&](std::vector<double>& from)
  {
    for (const std::vector<double>& unit : basis)
      std::ranges::transform(from, unit, from.begin(),
                             [share = std::inner_product(from.begin(), from.end(), unit.begin(), 0.0)](
                                 double value, double part) { return value - share * part; });
  };
  for (int term = 0; term < (hasConstant ? 3 : 2); ++term)
  {
    std::vector<double> next(angles.size());
    std::ranges::transform(angles, next.begin(),
                           [&](double angle)
                           { return term == 2 ? 1 : std::cos((angle - 90 * term) * std::numbers::pi / 180); });
    remove(next);
    const double norm = GetRMS(next) * std::sqrt(next.size());
    std::ranges::transform(next, next.begin(), [&](double value) { return norm > 1e-9 ? value / norm : 0; });
    basis.push_back(next);
  }
  remove(values);
  return values;
}

/** The centre of mass of these rows goes round the axis. The shifts put that axis in the middle of the detector. Empty
 * if the views are aligned about any axis, as far as their noise tells. */
std::vector<double> FindShiftsAcross(const Frames& frames, Index first, Index rows, const std::vector<double>& angles)
{
  const Index4& size = frames.header.geometry.size;
  std::vector<float> values(size[0] * rows);
  std::vector<double> centers;
  std::vector<double> errors;
  for (Index view = 0; view < size[2]; ++view)
  {
    frames.read(view, first, rows, values.data());
    // Two halves, like the colours of a chessboard, differ by their noise.
    std::array<double, 2> masses{};
    std::array<double, 2> moments{};
    for (Index y = 0; y < rows; ++y)
      for (Index x = 0; x < size[0]; ++x)
      {
        masses[(x + y) % 2] += values[y * size[0] + x];
        moments[(x + y) % 2] += values[y * size[0] + x] * static_cast<double>(2 * x + 1 - size[0]) / 2;
      }
    if (!(masses[0] > 0 && masses[1] > 0))
      return {};
    centers.push_back((moments[0] + moments[1]) / (masses[0] + masses[1]));
    errors.push_back((moments[0] / masses[0] - moments[1] / masses[1]) / 2);
  }
  const double wobble = GetRMS(RemoveCircle(centers, angles, true));
  return wobble > std::max({LeastShift, 0.002 * static_cast<double>(size[0]), 3 * GetRMS(errors)})
             ? RemoveCircle(centers, angles, false)
             : std::vector<double>();
}

} // namespace

Frames TransposeFrames(const Frames& frames)
{
  Frames turned = frames;
  Geometry& geometry = turned.header.geometry;
  std::swap(geometry.size[0], geometry.size[1]);
  std::swap(geometry.spacing[0], geometry.spacing[1]);
  if (frames.read)
    turned.read = [read = frames.read, size = geometry.size](Index view, Index first, Index rows, float* values)
    {
      std::vector<float> stored(size[0] * size[1]);
      read(view, 0, size[0], stored.data());
      for (Index y = first; y < first + rows; ++y)
        for (Index x = 0; x < size[0]; ++x)
          *values++ = stored[x * size[1] + y];
    };
  return turned;
}

TiltSeriesCorrections PrepareViews(std::vector<Projections>& channels, const std::vector<double>& angles,
                                   const TiltSeriesFiles& files)
{
  TiltSeriesCorrections done;
  const Index4& size = channels[0].values.header.geometry.size;
  constexpr Index fewestViews = 8;
  std::array<Profiles, 2> profiles = MeasureProfiles(channels[0].values);
  done.isAxisAlongX = files.axis == TiltAxis::Automatic && std::min(size[0], size[1]) >= ShortestProfile &&
                      size[2] >= fewestViews && IsAxisAlongX(profiles);
  if (done.isAxisAlongX)
    std::swap(profiles[0], profiles[1]);
  const std::optional<Vacuum> vacuum = FindVacuum(profiles[0]);
  for (Projections& channel : channels)
  {
    if (done.isAxisAlongX)
      channel.values = TransposeFrames(channel.values);
    const bool isFirst = &channel == channels.data();
    bool isBright = false;
    done.vacuumLevels.push_back(RemoveVacuum(channel.values,
                                             isFirst ? vacuum : FindVacuum(MeasureProfiles(channel.values)[0]),
                                             isFirst || files.vacuum == 0.0 ? files.vacuum : std::nullopt, isBright));
    done.isBrightField = done.isBrightField || isBright;
  }
  if (!files.aligns || !vacuum || !vacuum->isOnBothSides || size[2] < fewestViews ||
      vacuum->isBright != done.isBrightField)
    return done;

  done.shiftsAlong = FindShiftsAlong(profiles[1]);
  Frames level = channels[0].values;
  ShiftViews(level, {}, done.shiftsAlong);
  const auto [lowest, highest] =
      done.shiftsAlong.empty() ? std::ranges::minmax_result<double>{} : std::ranges::minmax(done.shiftsAlong);
  const Index first = std::lround(std::ceil(-lowest));
  if (const Index rows = size[1] - first - std::lround(std::ceil(highest)); rows > 0)
    done.shiftsAcross = FindShiftsAcross(level, first, rows, angles);
  for (Projections& channel : channels)
    if (!done.shiftsAcross.empty() || !done.shiftsAlong.empty())
      ShiftViews(channel.values, done.shiftsAcross, done.shiftsAlong);
  return done;
}

} // namespace hotv::detail
