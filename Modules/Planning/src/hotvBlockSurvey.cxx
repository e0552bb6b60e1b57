#include "hotvBlockSurvey.h"

#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

constexpr Index WantedBlocks = 1500;
constexpr Index MostBlocks = 16000;
constexpr double FlatShare = 0.05;
constexpr Index FewestFlatBlocks = 48;
constexpr Index FewestFlatVoxels = 4096;

/** Of a standard normal variable: the median of its square, and the lower quartile of its magnitude. */
constexpr double MedianSquare = 0.4549;
constexpr double LowerQuartile = 0.3186;

Index Sum(const Coordinates& at)
{
  return std::accumulate(at.begin(), at.end(), Index{0});
}

Grid GetBlock(const ImageSample& sample, Index side)
{
  Grid block;
  for (int a = 0; a < MaximumAxes; ++a)
    block.size[a] = std::min(side, sample.tileSize[a]);
  return block;
}

/** Tells noise from edges by the second differences along each axis of each block. Each such set is measured against
 * its own spread, so noise whose level varies over the image still counts as noise. */
class TailMeter
{
public:
  explicit TailMeter(const Grid& block) : m_Block(block) {}

  void Add(const std::vector<float>& values)
  {
    for (int a = 0; a < MaximumAxes; ++a)
    {
      Coordinates inner = m_Block.size;
      inner[a] -= 2;
      if (inner[a] < 1)
        continue;
      const Index stride = m_Block.GetStride(a);
      const std::size_t first = m_Magnitudes.size();
      double squares = 0;
      double fourths = 0;
      ForEachVoxel(inner,
                   [&](const Coordinates& at)
                   {
                     const float* value = values.data() + m_Block.ToOffset(at);
                     const double bend =
                         m_Magnitudes.emplace_back(std::abs(value[0] - 2 * value[stride] + value[2 * stride]));
                     squares += bend * bend;
                     fourths += bend * bend * bend * bend;
                   });
      const auto count = static_cast<double>(m_Magnitudes.size() - first);
      if (squares == 0)
        continue;
      for (float& magnitude : std::span(m_Magnitudes).subspan(first))
        magnitude /= static_cast<float>(std::sqrt(squares / count));
      // The kurtosis of n Gaussian values is typically 3 n / (n + 4).
      m_Tails.push_back(static_cast<float>(fourths / (squares * squares) * (count + 4) / 3));
    }
  }

  void Report(BlockSpectrum& spectrum)
  {
    if (m_Tails.empty())
      return;
    spectrum.tails = SelectQuantile(m_Tails, 0.5);
    spectrum.quietShare = SelectQuantile(m_Magnitudes, 0.25) / LowerQuartile;
  }

private:
  Grid m_Block;
  std::vector<float> m_Magnitudes;
  std::vector<float> m_Tails;
};

} // namespace

BlockSurvey::BlockSurvey(const ImageSample& sample, Index side, int threads)
    : m_Sample(sample), m_Threads(threads), m_Block(GetBlock(sample, side)), m_Analyzer(Grid{sample.tileSize}, m_Block)
{
  const Index highestLow = std::clamp<Index>((Sum(m_Block.size) - MaximumAxes) / 2, 1, side > 4 ? 3 : 2);
  for (Index i = 0; i < m_Block.GetNumberOfVoxels(); ++i)
  {
    m_IsFree.push_back(Sum(m_Block.ToCoordinates(i)) > highestLow);
    if (!m_IsFree.back())
      m_Low.push_back(i);
  }
  if (m_Low.size() == m_IsFree.size())
    return;

  m_Body = ListCandidates();
  ParallelForRanges(std::ssize(m_Body), 64, threads,
                    [&](Index begin, Index end)
                    {
                      std::vector<float> values;
                      std::vector<float> work;
                      for (Index n = begin; n < end; ++n)
                        Assess(m_Body[n], values, work);
                    });
  m_SawFill = std::ranges::any_of(m_Body, &Candidate::isFill);
  std::erase_if(m_Body, [](const Candidate& candidate) { return !candidate.isUsable; });
  std::stable_sort(m_Body.begin(), m_Body.end(),
                   [](const auto& a, const auto& b) { return a.structure < b.structure; });
  if (HasBlocks())
    SeparateBackground();
}

/** Blocks on a lattice in every tile, overlapping if there would be too few. */
std::vector<BlockSurvey::Candidate> BlockSurvey::ListCandidates() const
{
  const Grid tile{m_Sample.tileSize};
  const int components = m_Sample.tiles[0].values.GetNumberOfComponents();
  Coordinates counts{};
  for (const Index overlap : {1, 2, 4})
  {
    for (int a = 0; a < MaximumAxes; ++a)
      counts[a] = (tile.size[a] - m_Block.size[a]) / std::max<Index>(1, m_Block.size[a] / overlap) + 1;
    if (Grid{counts}.GetNumberOfVoxels() * std::ssize(m_Sample.tiles) * components >= WantedBlocks / overlap / overlap)
      break;
  }
  // The tiles are in random order, so the first are a fair sample too.
  std::vector<Candidate> candidates;
  for (auto source = m_Sample.tiles.begin(); source != m_Sample.tiles.end() && std::ssize(candidates) < MostBlocks;
       ++source)
    ForEachVoxel(counts,
                 [&](Coordinates at)
                 {
                   for (int a = 0; a < MaximumAxes; ++a)
                     at[a] = at[a] * (tile.size[a] - m_Block.size[a]) / std::max<Index>(1, counts[a] - 1);
                   for (int c = 0; c < components; ++c)
                     candidates.push_back({&*source, c, tile.ToOffset(at)});
                 });
  return candidates;
}

/** Values are divided by the largest, which keeps their squares within single precision. */
bool BlockSurvey::Cut(const Candidate& candidate, std::vector<float>& values) const
{
  return m_Analyzer.Cut(*candidate.tile, candidate.component, candidate.first, static_cast<float>(1 / m_Sample.largest),
                        values);
}

void BlockSurvey::Assess(Candidate& candidate, std::vector<float>& values, std::vector<float>& work) const
{
  if (!Cut(candidate, values))
    return;
  candidate.isFill = m_Analyzer.HasFill(values);
  candidate.isUsable = !candidate.isFill;
  if (candidate.isFill)
    return;
  candidate.mean = m_Analyzer.Transform(values, work);
  for (const Index i : m_Low)
    candidate.structure += values[i] * values[i];
}

void BlockSurvey::SeparateBackground()
{
  std::vector<float> means;
  means.reserve(m_Body.size());
  for (const Candidate& candidate : m_Body)
    means.push_back(static_cast<float>(candidate.mean));
  const double average = std::accumulate(means.begin(), means.end(), 0.0) / static_cast<double>(means.size());
  const double threshold = std::lerp(double{SelectQuantile(means, 0.01)}, average, 0.25);
  const auto isDark = [threshold](const Candidate& candidate) { return candidate.mean < threshold; };
  if (std::ssize(m_Body) - std::ranges::count_if(m_Body, isDark) < FewestFlatBlocks)
    return;
  std::ranges::copy_if(m_Body, std::back_inserter(m_Background), isDark);
  std::erase_if(m_Body, isDark);
}

BlockSpectrum BlockSurvey::Measure(const std::vector<Candidate>& ranked) const
{
  const Index usable = std::ssize(ranked);
  const Index count = m_Block.GetNumberOfVoxels();
  const Index blocks = std::max(static_cast<Index>(FlatShare * static_cast<double>(usable)),
                                std::min((usable + 1) / 2, std::max(FewestFlatBlocks, FewestFlatVoxels / count)));
  BlockSpectrum result{m_Block, blocks, {}, m_IsFree};
  if (blocks == 0)
    return result;

  const auto measureTails = [&]
  {
    TailMeter tails(m_Block);
    std::vector<float> values;
    for (Index n = 0; n < blocks; ++n)
    {
      Cut(ranked[n], values);
      tails.Add(values);
    }
    tails.Report(result);
  };
  const auto measurePower = [&]
  {
    std::vector<float> squares(blocks * count);
    std::vector<float> values;
    std::vector<float> work;
    for (Index n = 0; n < blocks; ++n)
    {
      Cut(ranked[n], values);
      m_Analyzer.Transform(values, work);
      for (Index i = 0; i < count; ++i)
        squares[i * blocks + n] = values[i] * values[i];
    }
    for (Index i = 0; i < count; ++i)
      result.power.push_back(SelectQuantile(std::span(squares).subspan(i * blocks, blocks), 0.5) / MedianSquare *
                             m_Sample.largest * m_Sample.largest);
  };
  ParallelFor(2, m_Threads, [&](Index n) { n == 0 ? measureTails() : measurePower(); });
  return result;
}

} // namespace hotv::detail
