#include "hotvExtractBrain.h"

#include "detail/hotvMorphology.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvBalls.h"
#include "hotvCoarseGrid.h"
#include "hotvError.h"

#include <cmath>
#include <ostream>

namespace hotv
{

namespace
{

using namespace detail;

// Lengths of a human head, in millimetres.
/** Finer voxels are averaged into blocks of up to this width, which a skull is still thicker than. */
constexpr double BlockWidth = 2.13;
/** Half the width over which the coil's profile is taken to be even. */
constexpr double ProfileRadius = 8;
/** The scalp, the eyes and the bridges across the skull are thinner than a ball of this radius, and a brain is not. */
constexpr double CoreRadius = 8;
/** The gyri reach this far beyond the balls that fit. */
constexpr double GyrusDepth = 2;
/** A ball of this radius enters no sulcus or cistern. */
constexpr double CleftRadius = 10;
/** An image that is thinner may cut the brain into lobes that do not touch. */
constexpr double SlabThickness = 60;
/** The skull ends within this distance of the brain. */
constexpr double SkullDepth = 10;
/** From a newborn's brain to the largest, with room to spare. */
constexpr std::array BrainLength{60.0, 260.0};
/** In cubic millimetres. Dark spots up to this volume are vessels or noise. */
constexpr double Speck = 500;

/** The shares of the local brightness that are tried as the line between tissue and skull. The high ones suit scans
 * with a bright skull, and the low ones those with strong contrast in the brain. */
constexpr std::array Thresholds{0.88F, 0.8F, 0.72F, 0.64F, 0.56F, 0.48F, 0.4F};
/** Most heads need only this one. */
constexpr Index UsualThreshold = 2;
constexpr double ClearSolidity = 0.975;

Index Count(const Mask& mask)
{
  return std::ranges::count(mask, 1);
}

/** Each value over the brightness of the tissue around it; zero in the background. */
Field RemoveProfile(const Field& image, int threads)
{
  const Grid& grid = image.GetGrid();
  const Index voxels = grid.GetNumberOfVoxels();
  const float* values = image.GetComponent(0);
  std::vector<float> sample = SampleValues(
      voxels, [&](Index i) { return values[i] > 0; }, [&](Index i) { return values[i]; });
  std::erase_if(sample, [least = GetQuantile(sample, 0.98) / 5](float value) { return value < least; });
  const float usual = GetQuantile(sample, 0.5);
  Field relative(grid);
  if (!std::isnormal(usual))
    return relative;

  Coordinates radius{};
  for (int a = 0; a < 3; ++a)
    radius[a] = static_cast<Index>(std::min(std::round(ProfileRadius / grid.spacing[a] + 0.01), 8.0));
  Field sums(grid, 2);
  float* total = sums.GetComponent(0);
  float* count = sums.GetComponent(1);
  // The second round leaves out what is dark beside the first, and limits what is bright, such as fat and fluid.
  for (const bool isFirst : {true, false})
  {
    for (Index i = 0; i < voxels; ++i)
    {
      const float value = std::min(values[i] / usual, 100.0F);
      const float mean = isFirst ? value : total[i] / std::max(count[i], 0.5F);
      count[i] = value > std::max(0.25F, mean / 2) ? 1 : 0;
      total[i] = count[i] * std::min(value, 1.3F * mean);
    }
    SumUnderTents(sums, radius, threads);
  }
  for (Index i = 0; i < voxels; ++i)
    if (values[i] > usual / 5 && count[i] > 0.5F)
      relative.GetComponent(0)[i] = values[i] / usual * count[i] / total[i];
  return relative;
}

/** The largest piece and, in a slab, the large ones beside it. */
Mask ChoosePieces(Mask cores, const Grid& grid)
{
  Mask chosen = KeepLargestPiece(cores, grid);
  bool isSlab = false;
  for (int a = 0; a < 3; ++a)
    isSlab = isSlab || static_cast<double>(grid.size[a]) * grid.spacing[a] < SlabThickness;
  const Index largest = Count(chosen);
  for (Mask piece = chosen; isSlab && largest > 0;)
  {
    std::ranges::transform(cores, piece, cores.begin(), std::minus<>());
    piece = KeepLargestPiece(cores, grid);
    if (3 * Count(piece) < largest)
      break;
    Mask near = DilateByBall(chosen, grid, FarthestBall);
    std::ranges::transform(near, piece, near.begin(), std::bit_and<>());
    if (Count(near) > 0)
      std::ranges::transform(chosen, piece, chosen.begin(), std::bit_or<>());
  }
  return chosen;
}

/** Whether the brightness falls and rises again in shells around the brain. */
bool HasScalp(const Mask& brain, const Field& image)
{
  const Grid& grid = image.GetGrid();
  const float* values = image.GetComponent(0);
  const std::vector<std::uint8_t> distances = MeasureDistances(brain, grid, 1, FarthestBall);
  const float inside =
      GetQuantile(SampleValues(
                      std::ssize(brain), [&](Index i) { return brain[i] != 0; }, [&](Index i) { return values[i]; }),
                  0.5);
  constexpr int shells = 7;
  constexpr double width = 3;
  std::array<int, 256> shellOfCode{};
  for (int shell = 0; shell <= shells; ++shell)
    std::fill(shellOfCode.begin() + EncodeDistance(shell * width) + 1, shellOfCode.end(), shell);
  std::array<std::vector<float>, shells + 1> found;
  for (std::size_t i = 0; i < brain.size(); ++i)
    if (brain[i] == 0 && shellOfCode[distances[i]] < shells)
      found[shellOfCode[distances[i]]].push_back(values[i]);

  constexpr std::size_t fewest = 100;
  constexpr float dark = 0.5F;  // of the brain
  constexpr float rise = 1.25F; // over the skull
  constexpr float faint = 0.02F;
  float skull = dark * inside;
  bool hasSkull = false;
  for (int shell = 0; shell < shells; ++shell)
  {
    if (found[shell].size() < fewest)
      continue;
    const float median = SelectQuantile(found[shell], 0.5);
    if (hasSkull && median > std::max(rise * skull, skull + faint * inside))
      return true;
    if (shell * width < SkullDepth && median < skull)
    {
      skull = median;
      hasSkull = true;
    }
  }
  return false;
}

bool HasTheSizeOfABrain(const Mask& mask, const Grid& grid)
{
  const Box bounds = GetBoundingBox(mask, grid).value_or(Box());
  double length = 0;
  for (int a = 0; a < 3; ++a)
    length = std::max(length, static_cast<double>(bounds.size[a]) * grid.spacing[a]);
  return length > BrainLength[0] && length < BrainLength[1];
}

struct Candidate : BrainMask
{
  /** The share of it that is bright. A body that has lost gyri has less, and so has one that has crossed the skull. */
  double solidity = 0;
};

Candidate Try(const Field& image, const Field& relative, float threshold)
{
  const Grid& grid = image.GetGrid();
  Mask bright(grid.GetNumberOfVoxels());
  std::ranges::transform(relative.GetValues(), bright.begin(), [=](float value) { return value > threshold; });
  bright = FillSpecks(std::move(bright), grid, Speck);
  Mask body = DilateByBall(ChoosePieces(ErodeByBall(bright, grid, CoreRadius), grid), grid, CoreRadius + GyrusDepth);
  std::ranges::transform(body, bright, body.begin(), std::bit_and<>());
  Candidate candidate{{KeepLargestPiece(CloseByBall(body, grid, CleftRadius), grid)}};
  if (const Index count = Count(candidate.mask); count > 0)
  {
    std::ranges::transform(body, candidate.mask, body.begin(), std::bit_and<>());
    candidate.solidity = static_cast<double>(Count(body)) / static_cast<double>(count);
    candidate.isHead = HasTheSizeOfABrain(candidate.mask, grid) && HasScalp(candidate.mask, image);
  }
  return candidate;
}

} // namespace

std::ostream& operator<<(std::ostream& stream, MaskMethod method)
{
  constexpr std::array names{"automatic", "brain", "object"};
  return stream << names.at(static_cast<std::size_t>(method));
}

BrainMask ExtractBrain(const Field& magnitude, int threads)
{
  if (magnitude.GetNumberOfComponents() == 0 || magnitude.GetGrid().size[3] != 1)
    throw Error("brain extraction takes an image of at most three axes");
  const CoarseGrid blocks(magnitude.GetGrid(), BlockWidth);
  const Field image = blocks.Average(magnitude);
  const Field relative = RemoveProfile(image, threads);
  std::array<Candidate, Thresholds.size()> candidates;
  const Candidate& usual = candidates[UsualThreshold] = Try(image, relative, Thresholds[UsualThreshold]);
  if (usual.isHead && usual.solidity > ClearSolidity)
    return {blocks.Refine(usual.mask), true};
  ParallelFor(std::ssize(candidates), threads,
              [&](Index n)
              {
                if (n != UsualThreshold)
                  candidates[n] = Try(image, relative, Thresholds[n]);
              });

  // A small part of a brain can be solid too, and so can a whole head, which has no scalp around it.
  Index largest = 0;
  for (const Candidate& candidate : candidates)
    largest = std::max(largest, Count(candidate.mask));
  const auto rate = [&](const Candidate& candidate)
  { return 3 * Count(candidate.mask) < largest ? 0 : candidate.solidity + (candidate.isHead ? 0.03 : 0); };
  const double best = rate(*std::ranges::max_element(candidates, {}, rate));
  constexpr double tie = 0.003; // among equals, the tightest
  const Candidate& chosen = *std::ranges::find_if(candidates, [&](const auto& own) { return rate(own) >= best - tie; });
  return {blocks.Refine(chosen.mask), chosen.isHead};
}

Field GetDiffusionBrightness(const Field& signals, const std::vector<double>& bValues)
{
  if (signals.GetNumberOfComponents() != std::ssize(bValues))
    throw Error("there are " + std::to_string(signals.GetNumberOfComponents()) + " volumes, but " +
                std::to_string(bValues.size()) + " b-values");
  const Index voxels = signals.GetGrid().GetNumberOfVoxels();
  Field sums(signals.GetGrid(), 4);
  for (int n = 0; n < signals.GetNumberOfComponents(); ++n)
  {
    float* sum = sums.GetComponent(bValues[n] > LowB ? 2 : 0);
    for (Index i = 0; i < voxels; ++i)
      if (const float value = signals.GetComponent(n)[i]; std::isfinite(value))
      {
        sum[i] += value;
        sum[voxels + i] += 1;
      }
  }
  Field brightness(signals.GetGrid());
  for (Index i = 0; i < voxels; ++i)
  {
    const auto getMean = [&](int part)
    { return std::max(sums.GetComponent(part)[i], 0.0F) / std::max(sums.GetComponent(part + 1)[i], 1.0F); };
    // Where one kind is missing, the other stands in for it by the decay of tissue.
    constexpr float decay = 0.45F;
    const float low = sums.GetComponent(1)[i] > 0 ? getMean(0) : getMean(2) / decay;
    const float high = sums.GetComponent(3)[i] > 0 ? getMean(2) : low * decay;
    brightness.GetComponent(0)[i] = std::sqrt(low) * std::sqrt(high);
  }
  return brightness;
}

Index detail::EstimateBrainMemory(const Grid& grid)
{
  constexpr Index bytesPerBlock = 56; // two fields, and eight masks for each threshold
  return grid.GetNumberOfVoxels() + bytesPerBlock * CoarseGrid(grid, BlockWidth).GetGrid().GetNumberOfVoxels();
}

} // namespace hotv
