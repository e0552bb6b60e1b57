#include "detail/hotvTileTrial.h"

#include "detail/hotvChangesInTime.h"
#include "detail/hotvSampleStatistics.h"

namespace hotv::detail
{
namespace
{

constexpr Index TrialVoxels = 65536;

/** Tiles at evenly spaced quantiles of activity, each counting by its voxels inside the mask. A series gets half as
 * many again, of those that change most. */
std::vector<const MaskedField*> ChooseTiles(const ImageSample& sample, std::optional<int> timeAxis)
{
  std::vector<std::pair<double, const MaskedField*>> ranked;
  Index inside = 0;
  for (const MaskedField& tile : sample.tiles)
  {
    ranked.emplace_back(GetActivity(tile), &tile);
    inside += tile.CountInside();
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });

  const Index wanted = std::max<Index>(6, TrialVoxels / sample.tiles[0].values.GetGrid().GetNumberOfVoxels());
  std::vector<const MaskedField*> chosen;
  Index passed = 0;
  for (const auto& [activity, tile] : ranked)
  {
    const Index before = (2 * passed * wanted + inside) / (2 * inside);
    passed += tile->CountInside();
    if ((2 * passed * wanted + inside) / (2 * inside) > before)
      chosen.push_back(tile);
  }
  if (!timeAxis)
    return chosen;
  // What changes is rare, and is what a series was taken for.
  for (auto& [change, tile] : ranked)
    change = -MeasureSharedChange(*tile, *timeAxis);
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  for (Index n = 0; n < std::min(std::ssize(ranked), wanted / 2); ++n)
    chosen.push_back(ranked[n].second);
  return chosen;
}

/** The tiles stand side by side along the first axis that has a length, a masked voxel apart. */
int GetFirstAxis(const Coordinates& size)
{
  return static_cast<int>(std::ranges::find_if(size, [](Index length) { return length > 1; }) - size.begin());
}

} // namespace

RiskEstimator::Trial MakeTileTrial(const ImageSample& sample, const std::function<void(MaskedField&, Field&)>& prepare,
                                   std::optional<int> timeAxis)
{
  std::vector<MaskedField> tiles;
  std::vector<Field> strengths;
  for (const MaskedField* chosen : ChooseTiles(sample, timeAxis))
  {
    tiles.push_back(*chosen);
    strengths.emplace_back();
    if (prepare)
      prepare(tiles.back(), strengths.back());
  }
  const Coordinates& size = sample.tileSize;
  const int first = GetFirstAxis(size);
  Grid grid{size, sample.image.spacing};
  grid.size[first] = (size[first] + 1) * std::ssize(tiles);
  const int components = tiles[0].values.GetNumberOfComponents();
  const Mask nothing(grid.GetNumberOfVoxels());
  RiskEstimator::Trial trial{
      {Field(grid, components), tiles[0].HasWeights() ? Field(grid) : Field(), nothing}, {}, nothing};

  trial.task.guide = Field(grid, tiles[0].guide.GetNumberOfComponents());

  trial.task.strengths = Field(grid, strengths[0].GetNumberOfComponents());
  std::ranges::fill(trial.task.strengths.GetValues(), 1.0F);
  for (Index n = 0; n < std::ssize(tiles); ++n)
  {
    const Index start = n * (size[first] + 1) * grid.GetStride(first);
    CopyBox(tiles[n].guide, {{}, size}, trial.task.guide, grid.ToCoordinates(start));
    CopyBox(strengths[n], {{}, size}, trial.task.strengths, grid.ToCoordinates(start));
    Index source = 0;
    ForEachVoxel(size,
                 [&](const Coordinates& at)
                 {
                   const Index from = source++;
                   const Index to = start + grid.ToOffset(at);
                   if (!tiles[n].IsInside(from))
                     return;
                   trial.task.domain[to] = trial.counted[to] = 1;
                   for (int c = 0; c < components; ++c)
                     trial.task.data.GetComponent(c)[to] = tiles[n].values.GetComponent(c)[from];
                   if (tiles[n].HasWeights())
                     trial.task.dataWeights.GetComponent(0)[to] = tiles[n].weights.GetComponent(0)[from];
                   for (int a = 0; a < MaximumAxes; ++a)
                   {
                     // Less is smoothed at a cut edge, which would pass for a need of larger weights.
                     const Index margin = size[a] == sample.image.size[a] ? 0 : std::min<Index>(size[a] / 5, 6);
                     if (at[a] < margin || at[a] >= size[a] - margin)
                       trial.counted[to] = 0;
                   }
                 });
  }
  trial.start = trial.task.data;
  if (tiles[0].HasWeights())
    FillHoles(trial.start, trial.task.dataWeights);
  return trial;
}

void ClearFill(const Field& data, Field& probe)
{
  const Grid& grid = data.GetGrid();
  for (int c = 0; c < data.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
    {
      const float* values = data.GetComponent(c);
      const auto equalsAt = [&](Index other)
      { return other < 0 || other >= grid.GetNumberOfVoxels() || values[other] == values[i]; };
      if (equalsAt(i - 1) && equalsAt(i + 1) && (equalsAt(i - grid.size[0]) || equalsAt(i + grid.size[0])))
        probe.GetComponent(c)[i] = 0;
    }
}

void ChooseHeldOut(RiskEstimator::Trial& trial, const ImageSample& sample)
{
  // Scattered data and tiles that are mostly hole say nothing about shapes.
  std::vector<const Field*> shapes;
  for (const MaskedField& tile : sample.tiles)
    if (const auto holes = std::ranges::count(tile.weights.GetValues(), 0.0F);
        50 * holes > std::ssize(tile.weights.GetValues()) && 5 * holes < 2 * std::ssize(tile.weights.GetValues()))
      shapes.push_back(&tile.weights);

  if (shapes.empty())
  {
    HoldOutAtRandom(trial.counted);
    return;
  }
  const Grid& grid = trial.task.data.GetGrid();
  const Coordinates& size = sample.tileSize;
  const int first = GetFirstAxis(size);
  for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
  {
    Coordinates at = grid.ToCoordinates(i);
    const Field& shape = *shapes[at[first] / (size[first] + 1) % shapes.size()];
    for (int a = 0; a < MaximumAxes; ++a)
      at[a] = (at[a] % (size[a] + 1) + size[a] / 3) % size[a];
    trial.counted[i] &= shape.GetComponent(0)[Grid{size}.ToOffset(at)] == 0 ? 1 : 0;
  }
}

} // namespace hotv::detail
