#include "hotvFieldLaplacian.h"

#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvCompactStencil.h"
#include "hotvPhaseUnwrapping.h"

#include <cmath>

namespace hotv::detail
{
namespace
{

/** A difference that is farther than this from the slope around it may be off by a turn. */
constexpr float Doubtful = 0.375F * Turn;

/** Along each axis, the mean difference of the phase around each voxel, but for whole turns. */
Field GetSlopes(const Field& phase, const Mask& domain, int threads)
{
  const Grid& grid = phase.GetGrid();
  const Index voxels = grid.GetNumberOfVoxels();
  const float* values = phase.GetComponent(0);
  Field slopes(grid, 3);
  for (int a = 0; a < 3; ++a)
  {
    const Index stride = grid.GetStride(a);
    Field sums(grid, 2);
    float* cosines = sums.GetComponent(0);
    float* sines = sums.GetComponent(1);
    ParallelForRanges(voxels, 16384, threads,
                      [&](Index begin, Index end)
                      {
                        for (Index i = begin; i < end; ++i)
                          if (domain[i] != 0 && domain[i + stride] != 0)
                          {
                            const float step = Wrap(values[i + stride] - values[i]);
                            cosines[i] = std::cos(step);
                            sines[i] = std::sin(step);
                          }
                      });
    Coordinates radius{1, 1, 1, 0};
    radius[a] = 0;
    SumOverBlocks(sums, radius, threads);
    ParallelForRanges(voxels, 16384, threads,
                      [&](Index begin, Index end)
                      {
                        for (Index i = begin; i < end; ++i)
                          if (domain[i] != 0)
                            slopes.GetComponent(a)[i] =
                                std::atan2(sines[i] + sines[i - stride], cosines[i] + cosines[i - stride]);
                      });
  }
  return slopes;
}

/** A bright voxel is no truer to the model for its brightness, so weights level off at two. */
void NormalizeWeights(Field& weights, const Mask& domain)
{
  float* values = weights.GetComponent(0);
  const float usual =
      GetQuantile(SampleValues(
                      std::ssize(domain), [&](Index i) { return domain[i] != 0; }, [&](Index i) { return values[i]; }),
                  0.5);
  for (Index i = 0; i < std::ssize(domain); ++i)
    values[i] = domain[i] != 0 ? 2 * values[i] / (values[i] + usual) : -1;
}

} // namespace

Mask GetInterior(const Mask& domain, const Grid& grid)
{
  const auto strides = CompactStencil::MakeLaplacian(grid).strides;
  Mask interior = domain;
  const Index reach = std::ranges::max(strides);
  for (const Index stride : strides)
  {
    std::uint8_t* kept = interior.data();
    const std::uint8_t* inside = domain.data();
    const Index end = std::ssize(domain) - reach;
#pragma omp simd
    for (Index i = reach; i < end; ++i)
      kept[i] &= inside[i + stride] & inside[i - stride];
  }
  return interior;
}

FieldLaplacian MeasureLaplacian(CombinedPhase combined, const Mask& domain, double frequency, int threads)
{
  const Grid grid = combined.phase.GetGrid();
  const CompactStencil stencil = CompactStencil::MakeLaplacian(grid);
  const auto toPPM = static_cast<float>(1 / (Turn * frequency * combined.time));
  const Field slopes = GetSlopes(combined.phase, domain, threads);
  FieldLaplacian measured{Field(grid), GetInterior(domain, grid), std::move(combined.weights)};
  NormalizeWeights(measured.weights, domain);

  const float* phase = combined.phase.GetComponent(0);
  float* laplacian = measured.laplacian.GetComponent(0);
  const auto differentiate = [&](Index i)
  {
    float sum = 0;
    float worst = 0;
    for (int p = 0; p < CompactStencil::Pairs; ++p)
    {
      float expected = 0;
      for (int a = 0; a < 3; ++a)
        expected += static_cast<float>(CompactStencil::Offsets[p][a]) * slopes.GetComponent(a)[i];
      const float ahead = Wrap(phase[i + stencil.strides[p]] - phase[i] - expected);
      const float behind = Wrap(phase[i - stencil.strides[p]] - phase[i] + expected);
      sum += stencil.factors[p] * (ahead + behind);
      worst = std::max({worst, std::abs(ahead), std::abs(behind)});
    }
    measured.isKnown[i] = worst < Doubtful ? 1 : 0;
    laplacian[i] = worst < Doubtful ? toPPM * sum : 0;
  };
  ParallelForRanges(std::ssize(domain), 16384, threads,
                    [&](Index begin, Index end)
                    {
                      for (Index i = begin; i < end; ++i)
                        if (measured.isKnown[i] != 0)
                          differentiate(i);
                    });

  constexpr double medianOfNormal = 0.6745;
  const float* weights = measured.weights.GetComponent(0);
  measured.noiseLevel = GetQuantile(SampleValues(
                                        std::ssize(domain), [&](Index i) { return measured.isKnown[i] != 0; },
                                        [&](Index i) { return std::abs(laplacian[i]) * std::sqrt(weights[i]); }),
                                    0.5) /
                        (medianOfNormal * stencil.GetNoiseGain());
  return measured;
}

} // namespace hotv::detail
