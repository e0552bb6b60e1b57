#include "hotvHeldOutSamples.h"

#include "detail/hotvStatistics.h"

#include <numbers>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** Of the samples that lie among gaps, this share is left out. */
constexpr double HeldShare = 0.12;
/** Where the samples do not couple the columns of the image, a strip of them stands for all. Its width is a multiple of
 * the first number, and it has about so many voxels. */
constexpr Index StripStep = 16;
constexpr Index StripVoxels = 32768;
/** So many neighbours in a row are left out together, since they would predict each other. */
constexpr Index RowRun = 8;

/** For each measured sample of a Cartesian scan, the missing ones around it for each measured one. */
std::vector<float> CountGaps(const Grid& grid, const Mask& measured, int threads)
{
  Field sums(grid, 2);
  std::ranges::copy(measured, sums.GetComponent(0));
  std::fill_n(sums.GetComponent(1), measured.size(), 1.0F);
  SumOverBlocks(sums, grid.size[3] > 4 ? Coordinates{1, 1, 1, grid.size[3]} : Coordinates{4, 4, 4, 1}, threads);
  std::vector<float> gaps;
  for (std::size_t i = 0; i < measured.size(); ++i)
    if (measured[i] != 0)
      gaps.push_back(sums.GetComponent(1)[i] / sums.GetComponent(0)[i] - 1);
  return gaps;
}

/** For each column of the values: how much it changes from frame to frame or, in one frame, its power among gaps. */
std::vector<double> RateColumns(const Field& values, const Grid& grid, const Mask& rows, const std::vector<float>& gaps)
{
  const Index width = grid.size[0];
  const Index perFrame = grid.size[1] * grid.size[2];
  std::vector<double> ratings(width);
  std::vector<Index> before(perFrame, -1);
  for (Index row = 0, next = 0; row < std::ssize(rows); ++row)
  {
    if (rows[row] == 0)
      continue;
    const Index last = std::exchange(before[row % perFrame], next);
    for (int c = 0; c < values.GetNumberOfComponents(); ++c)
      for (Index x = 0; x < width; ++x)
      {
        const float* column = values.GetComponent(c) + x;
        ratings[x] += grid.size[3] == 1 ? gaps[next] * std::pow(column[next * width], 2)
                      : last >= 0       ? std::pow(column[next * width] - column[last * width], 2)
                                        : 0;
      }
    ++next;
  }
  return ratings;
}

/** The first column of the strip with the highest ratings. */
Index PlaceStrip(const std::vector<double>& ratings, Index width)
{
  std::vector<double> sums(ratings.size() - width + 1);
  for (Index x = 0; x < std::ssize(sums); ++x)
    sums[x] = std::accumulate(ratings.begin() + x, ratings.begin() + x + width, 0.0);
  return std::ranges::max_element(sums) - sums.begin();
}

SampleTerm TakeStrip(const SampleTerm& whole, const Mask& rows, Index start, Index width, int threads)
{
  Grid grid = whole.sampling->GetImageGrid();
  const Index length = std::exchange(grid.size[0], width);
  Mask measured;
  for (const std::uint8_t row : rows)
    measured.insert(measured.end(), width, row);
  SampleTerm term{MakeCartesianSampling(grid, measured, SampleForm::Fast), {}, whole.norm, {}, {}, {}};
  term.values = Field(Grid{{term.sampling->GetCount(), 1, 1, 1}}, whole.values.GetNumberOfComponents());
  for (Index row = 0; row < std::ssize(term.values.GetValues()) / width; ++row)
    std::copy_n(whole.values.GetComponent(0) + row * length + start, width, term.values.GetComponent(0) + row * width);
  grid.size[3] = whole.sensitivities.GetGrid().size[3];
  term.encoding =
      std::make_shared<EncodingOperator>(term.sampling, Crop(whole.sensitivities, {{start}, grid.size}), threads);
  for (auto row = whole.seen.begin(); row != whole.seen.end(); row += length)
    term.seen.insert(term.seen.end(), row + start, row + start + width);
  return term;
}

/** Whether a run of values is left out. The golden ratio spreads those evenly, whatever the length of a frame. */
bool IsHeld(Index run)
{
  return std::fmod(static_cast<double>(run) * std::numbers::phi, 1.0) >= 1 - HeldShare;
}

} // namespace

std::optional<HeldOutSamples> HeldOutSamples::Choose(const SampleTerm& whole, const Grid& samples, const Mask& measured,
                                                     int threads)
{
  HeldOutSamples held;
  Index run = 1;
  if (whole.weights.GetNumberOfComponents() > 0)
  {
    // Off the grid whole readouts are left out, and the values are weighted by their density already.
    held.term = whole;
    held.counts.assign(whole.sampling->GetCount(), 1);
    run = samples.size[0];
  }
  else if (!whole.sampling->HasImageRows())
  {
    held.term = whole;
    held.counts = CountGaps(samples, measured, threads);
  }
  else
  {
    const Index width = samples.size[0];
    Mask rows(samples.GetNumberOfRows());
    for (Index row = 0; row < std::ssize(rows); ++row)
      rows[row] = measured[row * width];
    const std::vector<float> gaps =
        CountGaps(Grid{{1, samples.size[1], samples.size[2], samples.size[3]}}, rows, threads);
    const Index strip = StripStep * std::max<Index>(1, StripVoxels / (StripStep * std::ssize(rows)));
    held.term =
        strip >= width
            ? whole
            : TakeStrip(whole, rows, PlaceStrip(RateColumns(whole.values, samples, rows, gaps), strip), strip, threads);
    for (const float gap : gaps)
      held.counts.insert(held.counts.end(), held.term.sampling->GetImageGrid().size[0], gap);
    run = RowRun;
  }

  if (held.term.weights.GetNumberOfComponents() == 0)
    std::ranges::fill((held.term.weights = Field(held.term.values.GetGrid())).GetValues(), 1.0F);
  for (Index i = 0; i < std::ssize(held.counts); ++i)
    (IsHeld(i / run) && held.counts[i] > 0.25 ? held.term.weights.GetComponent(0)[i] : held.counts[i]) = 0;
  constexpr Index fewest = 100;
  if (std::ranges::count(held.term.seen, 1) == 0 ||
      std::ranges::count_if(held.counts, [](float count) { return count > 0; }) < std::max(fewest, 2 * run))
    return std::nullopt;
  return held;
}

double HeldOutSamples::Score(const Field& image) const
{
  const std::vector<float> errors = term.GetSquaredErrors(image);
  return std::inner_product(errors.begin(), errors.end(), counts.begin(), 0.0);
}

} // namespace hotv::detail
