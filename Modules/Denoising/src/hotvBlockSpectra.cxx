#include "hotvBlockSpectra.h"

#include "hotvBlockTransform.h"
#include "hotvThreads.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

constexpr Index WantedBlocks = 1500;
constexpr double FlatShare = 0.05;
constexpr Index FewestFlatBlocks = 48;

/** The median of the square of a standard normal variable. */
constexpr double MedianSquare = 0.4549;

struct Candidate
{
  const MaskedField* tile;
  int component;
  Index first; ///< voxel of the tile
  bool isUsable = false;
  double mean = 0;
  double structure = 0; ///< energy at the lowest frequencies
};

/** Blocks on a lattice in every tile, overlapping if there would be too few. */
std::vector<Candidate> ListCandidates(const ImageSample& sample, const Grid& block)
{
  const Grid& tile = sample.tiles[0].values.GetGrid();
  const int components = sample.tiles[0].values.GetNumberOfComponents();
  Coordinates counts{};
  for (const Index overlap : {1, 2, 4})
  {
    for (int a = 0; a < MaximumAxes; ++a)
      counts[a] = (tile.size[a] - block.size[a]) / std::max<Index>(1, block.size[a] / overlap) + 1;
    if (Grid{counts}.GetNumberOfVoxels() * std::ssize(sample.tiles) * components >= WantedBlocks / overlap / overlap)
      break;
  }
  std::vector<Candidate> candidates;
  for (const MaskedField& source : sample.tiles)
    ForEachVoxel(counts,
                 [&](Coordinates at)
                 {
                   for (int a = 0; a < MaximumAxes; ++a)
                     at[a] = at[a] * (tile.size[a] - block.size[a]) / std::max<Index>(1, counts[a] - 1);
                   for (int c = 0; c < components; ++c)
                     candidates.push_back({&source, c, tile.ToOffset(at)});
                 });
  return candidates;
}

/** Air is the flattest part of most scans, but its noise is not the body's: it is weaker in magnitude MR and CT, and
 * absent in PET. */
void DropBackground(std::vector<Candidate>& candidates)
{
  const auto darkest = candidates.begin() + std::ssize(candidates) / 100;
  std::ranges::nth_element(candidates, darkest, {}, &Candidate::mean);
  double sum = 0;
  for (const Candidate& candidate : candidates)
    sum += candidate.mean;
  const double threshold = std::lerp(darkest->mean, sum / static_cast<double>(candidates.size()), 0.25);
  const auto isDark = [threshold](const Candidate& candidate) { return candidate.mean < threshold; };
  if (std::ssize(candidates) - std::ranges::count_if(candidates, isDark) >= FewestFlatBlocks)
    std::erase_if(candidates, isDark);
}

/** `sawFill` tells whether there were blocks inside the mask that were set aside for their patches of one value. */
BlockSpectrum Measure(const ImageSample& sample, Index side, int threads, bool& sawFill)
{
  BlockSpectrum result;
  Index highest = 0;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    result.block.size[a] = std::min(side, sample.tileSize[a]);
    highest += result.block.size[a] - 1;
  }
  const Index count = result.block.GetNumberOfVoxels();
  std::vector<Index> low;
  for (Index i = 0; i < count; ++i)
  {
    const Coordinates frequency = result.block.ToCoordinates(i);
    result.isFree.push_back(std::accumulate(frequency.begin(), frequency.end(), Index{0}) >
                            std::clamp<Index>(highest / 2, 1, 3));
    if (!result.isFree.back())
      low.push_back(i);
  }
  if (std::ssize(low) == count)
    return result;

  const BlockTransform transform(sample.tiles[0].values.GetGrid(), result.block);
  const auto scale = static_cast<float>(1 / sample.largest);
  std::vector<Candidate> candidates = ListCandidates(sample, result.block);
  std::atomic<bool> anyFill = false;
  ParallelForRanges(std::ssize(candidates), 64, threads,
                    [&](Index begin, Index end)
                    {
                      std::vector<float> values;
                      std::vector<float> work;
                      for (Candidate& candidate : std::span(candidates).subspan(begin, end - begin))
                      {
                        if (!transform.Cut(*candidate.tile, candidate.component, candidate.first, scale, values))
                          continue;
                        candidate.isUsable = !transform.HasFill(values);
                        if (!candidate.isUsable)
                        {
                          anyFill = true;
                          continue;
                        }
                        candidate.mean = transform.Transform(values, work);
                        for (const Index i : low)
                          candidate.structure += values[i] * values[i];
                      }
                    });
  sawFill = anyFill;
  std::erase_if(candidates, [](const Candidate& candidate) { return !candidate.isUsable; });
  if (candidates.empty())
    return result;

  DropBackground(candidates);
  const Index usable = std::ssize(candidates);
  result.blocks = std::max(static_cast<Index>(FlatShare * static_cast<double>(usable)),
                           std::min(usable / 2 + 1, std::max(FewestFlatBlocks, 8192 / count)));
  std::ranges::stable_sort(candidates, {}, &Candidate::structure);

  std::vector<float> squares(result.blocks * count);
  std::vector<float> values;
  std::vector<float> work;
  for (Index n = 0; n < result.blocks; ++n)
  {
    transform.Cut(*candidates[n].tile, candidates[n].component, candidates[n].first, scale, values);
    transform.Transform(values, work);
    for (Index i = 0; i < count; ++i)
      squares[i * result.blocks + n] = values[i] * values[i];
  }
  for (Index i = 0; i < count; ++i)
  {
    const std::span column(squares.data() + i * result.blocks, result.blocks);
    std::ranges::nth_element(column, column.begin() + result.blocks / 2);
    result.power.push_back(column[result.blocks / 2] / MedianSquare * sample.largest * sample.largest);
  }
  return result;
}

} // namespace

BlockSpectrum MeasureFlatBlocks(const ImageSample& sample, int threads)
{
  BlockSpectrum result;
  if (sample.tiles.empty())
    return result;
  // Smaller blocks are for masks too thin to hold larger ones. Between the patches of a drawing they would find edges.
  const int axes = sample.image.GetNumberOfAxes();
  bool sawFill = false;
  for (Index side = axes == 1 ? 16 : (axes == 4 ? 6 : 8); side >= 2 && result.blocks == 0 && !sawFill; side /= 2)
    result = Measure(sample, side, threads, sawFill);
  return result;
}

} // namespace hotv::detail
