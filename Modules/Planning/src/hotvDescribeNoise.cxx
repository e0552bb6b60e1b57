#include "detail/hotvDataPreparation.h"
#include "detail/hotvNoiseEstimation.h"
#include "detail/hotvNoiseLevels.h"
#include "detail/hotvSampleStatistics.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvNoiseCells.h"
#include "hotvNoiseMeter.h"

#include <algorithm>
#include <cmath>

namespace hotv
{

namespace detail
{
namespace
{

/** A level that varies by less than this share costs under 0.1 dB if it is taken as uniform. */
constexpr double LeastSpread = 0.15;
/** A law of the value is cheaper to follow, and chance makes none. */
constexpr double LeastExplainedSpread = 0.1;
/** The form is judged on so many values, and on no fewer cells. */
constexpr Index JudgedValues = Index{1} << 19;
constexpr Index FewestCells = 24;
/** So many counts show their variance to well within this share. */
constexpr double FewestCounts = 200;
constexpr double CountTolerance = 0.25;
/** Among few counts, a neighbourhood without any is mostly empty by chance, and keeps this share of the level. */
constexpr double DarkShareOfFewCounts = 0.7;

/** Each frame's second difference along time, as a tile of its own. It has the noise of a frame, and nothing that
 * stands still or drifts. */
ImageSample DifferenceFrames(const ImageSample& sample, int time)
{
  ImageSample changes = sample.Take(0);
  changes.image.size[time] = changes.tileSize[time] = 1;
  for (const MaskedField& tile : sample.tiles)
    for (Index t = 1; t + 1 < sample.tileSize[time]; ++t)
    {
      Box frame{{}, changes.tileSize};
      frame.start[time] = t;
      MaskedField& change = changes.tiles.emplace_back(Crop(tile, frame));
      for (float& value : change.values.GetValues())
        value *= static_cast<float>(-2 / std::sqrt(6));
      for (const Index other : {t - 1, t + 1})
      {
        frame.start[time] = other;
        const MaskedField neighbor = Crop(tile, frame);
        AddScaled(change.values, 1 / std::sqrt(6), neighbor.values);
        std::ranges::transform(change.mask, neighbor.mask, change.mask.begin(), std::bit_and<>());
      }
    }
  return changes;
}

NoiseModel MeasureColor(const ImageSample& sample, std::optional<int> timeAxis, int threads)
{
  NoiseModel color = EstimateNoise(timeAxis ? DifferenceFrames(sample, *timeAxis) : sample, threads);
  for (std::vector<double>& spectrum : color.spectra)
    spectrum.resize(spectrum.size() > 1 ? spectrum.size() : 0);
  return color;
}

/** The first of the tiles, which are in random order, with the voxels that have no data outside their masks. */
ImageSample TakeJudged(const ImageSample& sample)
{
  const Index wanted = std::max<Index>(8, JudgedValues / std::ssize(sample.tiles[0].values.GetValues()));
  ImageSample judged = sample.Take(wanted);
  for (MaskedField& tile : judged.tiles)
    ExcludeHoles(tile);
  return judged;
}

/** The harmonic mean of those that are not zero. */
double GetUsualWeight(const ImageSample& sample)
{
  double sum = 0;
  double count = 0;
  for (const MaskedField& tile : sample.tiles)
    for (Index i = 0; i < std::ssize(tile.weights.GetValues()); ++i)
      if (tile.IsInside(i))
      {
        sum += 1.0 / tile.weights.GetValues()[i];
        ++count;
      }
  return count > 0 ? count / sum : 1;
}

/** Sets the law of the value and whether the level varies by place, if the cells call for them. */
void ChooseForm(const ImageSample& sample, NoiseDescription& noise, int threads)
{
  const std::vector<NoiseCell> cells = ReadCells(sample.tiles, noise, threads);
  double trusted = 0;
  for (const NoiseCell& cell : cells)
    trusted += cell.trust;
  noise.gain = 0;
  noise.variesByPlace = false;
  if (trusted < FewestCells)
    return;
  const ValueLaw law = FitValueLaw(cells);
  const double explained = MeasureExplainedSpread(cells, law);
  const double left = MeasureSharedSpread(cells, law);
  // Sharp edges on a dark background would pass for a law, which would then smooth all that is bright. The level of a
  // place is measured anew at the flattest voxels, so that a false alarm there costs only time.
  const bool followsValue = explained > std::max(LeastExplainedSpread, left) && !RestsOnEdges(cells, law);
  noise.variesByPlace =
      followsValue ? left > std::max(LeastSpread, explained / 2) : MeasureSharedSpread(cells, {}) > LeastSpread;
  if (followsValue)
  {
    noise.gain = law.gain * noise.level;
    noise.darkValue = law.darkValue * noise.level;
    noise.darkLevel = std::sqrt(law.darkVariance) * noise.level;
  }
}

/** Gives the tiles the description's level everywhere, and keeps their local means. Returns the RMS relative level that
 * they had. */
double Equalize(ImageSample& sample, const NoiseDescription& noise, int threads)
{
  std::vector<std::pair<double, double>> sums(sample.tiles.size());
  const auto equalize = [&](Index n)
  {
    MaskedField& tile = sample.tiles[n];
    const Field levels = GetRelativeLevels(tile, noise, 1);
    for (int c = 0; c < sample.components; ++c)
    {
      MaskedField one{Field(levels.GetGrid()), tile.mask};
      float* values = tile.values.GetComponent(c);
      std::copy_n(values, levels.GetValues().size(), one.values.GetComponent(0));
      const Field means = GetLocalMeans(one, {3, 3, 3, 3}, 1);
      for (std::size_t i = 0; i < levels.GetValues().size(); ++i)
        values[i] = means.GetValues()[i] + (values[i] - means.GetValues()[i]) / levels.GetValues()[i];
    }
    for (Index i = 0; i < std::ssize(levels.GetValues()); ++i)
      if (tile.IsInside(i))
        sums[n] = {sums[n].first + std::pow(levels.GetValues()[i], 2), sums[n].second + 1};
  };
  ParallelFor(std::ssize(sample.tiles), threads, equalize);
  std::pair<double, double> total;
  for (const auto& [squares, count] : sums)
    total = {total.first + squares, total.second + count};
  return std::sqrt(total.first / total.second);
}

/** Less than a count a voxel leaves most voxels alike, which would pass for no noise. Unlike a drawing of a few grey
 * values, such an image differs between neighbours by as much as its mean. */
std::optional<NoiseDescription> DescribeFewCounts(const ImageSample& sample)
{
  const double count = FindQuantum(sample.tiles);
  double sum = 0;
  double steps = 0;
  double pairs = 0;
  for (const MaskedField& tile : sample.tiles)
    for (Index i = 1; count > 0 && i < tile.values.GetGrid().GetNumberOfVoxels(); ++i)
      if (const float* values = tile.values.GetComponent(0); tile.IsInside(i) && tile.IsInside(i - 1))
      {
        sum += values[i];
        steps += std::pow(values[i] - values[i - 1], 2) / 2;
        ++pairs;
      }
  if (sum < FewestCounts * count || sum >= pairs * count || std::abs(steps / (count * sum) - 1) > CountTolerance)
    return std::nullopt;
  const double level = std::sqrt(count * sum / pairs);
  return NoiseDescription{.level = level, .gain = count, .darkLevel = DarkShareOfFewCounts * level};
}

} // namespace

NoiseDescription DescribeNoise(const ImageSample& sample, std::optional<int> timeAxis, int threads)
{
  if (sample.tiles.empty())
    return {};
  if (timeAxis && (sample.tileSize[*timeAxis] < 3 || sample.image.GetNumberOfAxes() < 2))
    timeAxis.reset();
  const ImageSample judged = TakeJudged(sample);
  const bool isWeighted = judged.tiles[0].HasWeights();
  if (std::optional<NoiseDescription> few = isWeighted ? std::nullopt : DescribeFewCounts(judged))
  {
    few->timeAxis = timeAxis;
    return *few;
  }
  const NoiseModel plain = MeasureColor(isWeighted || timeAxis ? judged : sample, timeAxis, threads);
  if (timeAxis && plain.level == 0 && DescribeNoise(DifferenceFrames(judged, *timeAxis), {}, threads).level == 0)
    return DescribeNoise(sample, {}, threads);

  // So few counts that most voxels are alike show no level in blocks, and still show their gain in cells.
  NoiseDescription noise{.level = plain.level > 0 ? plain.level : sample.largest,
                         .usualWeight = GetUsualWeight(judged),
                         .spectra = plain.spectra,
                         .timeAxis = timeAxis};
  noise.lags = NoiseMeter::ChooseLags(noise, sample.tileSize);
  if (std::ranges::max(noise.lags) > 0)
    ChooseForm(judged, noise, threads);
  if (plain.level == 0 && noise.gain == 0)
    return {};

  if (!noise.IsUniform() || isWeighted)
  {
    // The flattest blocks were the quietest, whose colour need not be that of the rest.
    ImageSample even = judged;
    Equalize(even, noise, threads);
    const NoiseModel color = MeasureColor(even, timeAxis, threads);
    if (color.level > 0)
      noise.spectra = color.spectra;
    if (!noise.IsUniform())
    {
      noise.lags = NoiseMeter::ChooseLags(noise, sample.tileSize);
      ChooseForm(judged, noise, threads);
    }
    if (noise.IsUniform())
      noise.level = isWeighted ? color.level : plain.level;
    else
      noise.level *= Equalize(even = judged, noise, threads);
  }
  if (!noise.variesByPlace)
    noise.lags = {};
  return noise.level > 0 ? noise : NoiseDescription();
}

} // namespace detail

NoiseDescription DescribeNoise(const MaskedField& image, std::optional<int> timeAxis, int threads)
{
  image.Validate();
  NoiseDescription{.timeAxis = timeAxis}.Validate();
  return detail::DescribeNoise({image.values.GetGrid(), [&](const Box& box) { return Crop(image, box); }}, timeAxis,
                               threads);
}

} // namespace hotv
