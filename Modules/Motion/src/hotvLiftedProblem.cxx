#include "hotvLiftedProblem.h"

#include "detail/hotvThreads.h"
#include "hotvResampling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "hotvLiftedProblem.cxx"
#include <hwy/foreach_target.h>

#include "detail/hotvVectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hotv::detail::HWY_NAMESPACE
{

constexpr float Relaxation = 1.8F;

HWY_INLINE Vector Get(const float* values)
{
  return hn::LoadU(Tag(), values);
}

HWY_INLINE void Relax(float* values, Vector old, Vector next)
{
  hn::StoreU(hn::MulAdd(hn::Set(Tag(), Relaxation), hn::Sub(next, old), old), Tag(), values);
}

/** Also writes 2 u' - u, whose first and last level stay as they are. */
void StepLiftedPrimal(LiftedProblem::Row row, float* extrapolated)
{
  const Index stride = row.stride;
  for (Index t = 1; t < row.labels; ++t)
    for (Index x = 0, i = t * stride; x < row.width; x += Lanes, i += Lanes)
    {
      Vector pull = hn::Sub(Get(row.duals[0] + i - 1), Get(row.duals[0] + i));
      pull = hn::Add(pull, hn::Sub(Get(row.dualAbove + i), Get(row.duals[1] + i)));
      pull = hn::Add(pull, hn::Sub(Get(row.duals[2] + i - stride), Get(row.duals[2] + i)));
      for (int a = 0; a < 2; ++a)
        pull = hn::MulAdd(Get(row.slopes[a] + x),
                          hn::Sub(Get(row.duals[a] + i - stride), Get(row.duals[a] + i + stride)), pull);
      const Vector old = Get(row.u + i);
      const Vector next = hn::Min(hn::Max(hn::NegMulAdd(hn::Set(Tag(), row.primalStep), pull, old), hn::Zero(Tag())),
                                  hn::Set(Tag(), 1));
      hn::StoreU(hn::Sub(hn::Add(next, next), old), Tag(), extrapolated + i);
      Relax(row.u + i, old, next);
    }
}

void StepLiftedDual(LiftedProblem::Row row, const float* here, const float* below)
{
  const Index stride = row.stride;
  const Vector step = hn::Set(Tag(), row.dualStep);
  for (Index t = 0; t < row.labels; ++t)
    for (Index x = 0, i = t * stride; x < row.width; x += Lanes, i += Lanes)
    {
      const Vector own = Get(here + i);
      const Vector next = Get(here + i + stride);
      const Vector cost = hn::ConvertTo(
          Tag(), hn::PromoteTo(hn::RebindToSigned<Tag>(), hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), row.costs + i)));
      const Vector order = Get(row.duals[2] + i);
      Relax(row.duals[2] + i, order,
            hn::Max(hn::MulAdd(step, hn::Sub(next, own), order), hn::Mul(cost, hn::Set(Tag(), -1.0F / 255))));
      if (t == 0)
        continue;
      const Vector fall = hn::Sub(next, Get(here + i - stride));
      for (int a = 0; a < 2; ++a)
      {
        const Vector change =
            hn::MulAdd(Get(row.slopes[a] + x), fall, hn::Sub(Get(a == 0 ? here + i + 1 : below + i), own));
        const Vector weight = Get(row.weights[a] + x);
        const Vector old = Get(row.duals[a] + i);
        Relax(row.duals[a] + i, old, hn::Min(hn::Max(hn::MulAdd(step, change, old), hn::Neg(weight)), weight));
      }
    }
}

} // namespace hotv::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hotv::detail
{

HWY_EXPORT(StepLiftedPrimal);
HWY_EXPORT(StepLiftedDual);

LiftedProblem::LiftedProblem(CostVolume costs, const Field& weights, int iterations, int threads)
    : m_Costs(std::move(costs)), m_Threads(ResolveThreads(threads)),
      m_Weights(Grid{{m_Costs.stride, m_Costs.height, 1, 1}}, 2), m_Slopes(m_Weights),
      m_State(4 * GetRowSize() * (m_Costs.height + 1)), m_Scale(std::max(0.35F, std::ranges::max(weights.GetValues())))
{
  const Index width = m_Costs.width;
  const Index height = m_Costs.height;
  CopyBox(weights, {{}, {width, height, 1, 1}}, m_Weights);
  std::fill_n(m_Weights.GetComponent(1) + (height - 1) * m_Costs.stride, width, 0.0F);
  for (Index y = 0; y < height; ++y)
  {
    m_Weights.GetComponent(0)[y * m_Costs.stride + width - 1] = 0;
    std::fill_n(GetRow(y).u, m_Costs.stride, 1.0F);
  }
  if (std::min(width, height) < 32)
  {
    // The costs must be felt across all labels.
    Iterate(12 * static_cast<int>(m_Costs.labels));
    return;
  }

  // A coarse pixel has four times the costs, and its edge twice the weight.
  CostVolume half = m_Costs.Halve();
  Field halfWeights = Resize(weights, {half.width, half.height, 1, 1}, threads);
  for (float& weight : halfWeights.GetValues())
    weight /= 2;
  LiftedProblem coarse(std::move(half), halfWeights, 3 * iterations / 2, threads);
  coarse.Iterate(3 * iterations / 2);
  StartFrom(coarse);
}

void LiftedProblem::StartFrom(LiftedProblem& coarse)
{
  ParallelFor(m_Costs.height, m_Threads,
              [&](Index y)
              {
                const Row row = GetRow(y);
                const Row from = coarse.GetRow(y / 2);
                for (Index t = 0; t < row.labels; ++t)
                  for (Index x = 0, i = t * row.stride; x < m_Costs.width; ++x, ++i)
                  {
                    const Index source = t * from.stride + x / 2;
                    row.u[i] = from.u[source];
                    row.duals[2][i] = from.duals[2][source];
                    for (int a = 0; a < 2; ++a)
                      row.duals[a][i] = std::clamp(2 * from.duals[a][source], -row.weights[a][x], row.weights[a][x]);
                  }
              });
}

Index LiftedProblem::EstimateMemory(Index width, Index height, Index labels)
{
  return CostVolume::GetStride(width) * (height + 16) * (labels + 2) * 17 * 4 / 3;
}

LiftedProblem::Row LiftedProblem::GetRow(Index y)
{
  // A row of zeros lies above the first.
  const Index size = GetRowSize();
  float* const u = m_State.data() + 4 * (y + 1) * size;
  const Index first = y * m_Costs.stride;
  return {m_Costs.stride - 16,
          m_Costs.stride,
          m_Costs.labels,
          m_Costs.GetRow(y, 0),
          u,
          {u + size, u + 2 * size, u + 3 * size},
          u - 2 * size,
          {m_Weights.GetComponent(0) + first, m_Weights.GetComponent(1) + first},
          {m_Slopes.GetComponent(0) + first, m_Slopes.GetComponent(1) + first},
          1 / (6.5F * m_Scale),
          m_Scale / 2.2F};
}

void LiftedProblem::SetSlopes(const Field& slopes)
{
  // The difference along t is a central one, over two levels.
  CopyBox(slopes, {{}, slopes.GetGrid().size}, m_Slopes);
  for (float& slope : m_Slopes.GetValues())
    slope = std::clamp(slope, -0.7F, 0.7F) / 2;
}

void LiftedProblem::Iterate(int count)
{
  // Each thread sweeps a band in one pass, with the dual step one row behind. The bands' first rows go ahead.
  const Index height = m_Costs.height;
  const Index bands = std::min<Index>(m_Threads, height);
  const Index size = GetRowSize();
  Buffer rings(3 * bands * size);
  const auto getRing = [&](Index band, Index slot) { return rings.data() + (3 * band + slot) * size; };
  for (Index ring = 0; ring < 3 * bands; ++ring)
    std::fill_n(getRing(0, ring), m_Costs.stride, 1.0F);
  for (; count > 0; --count)
  {
    ParallelFor(bands, m_Threads,
                [&](Index band) {
                  HWY_DYNAMIC_DISPATCH(StepLiftedPrimal)(GetRow(height * band / bands), getRing(band, 2));
                });
    ParallelFor(bands, m_Threads,
                [&](Index band)
                {
                  const float* here = getRing(band, 2);
                  for (Index y = height * band / bands, end = height * (band + 1) / bands; y < end; ++y)
                  {
                    float* below = y + 1 < end ? getRing(band, y % 2) : getRing(std::min(band + 1, bands - 1), 2);
                    if (y + 1 < end)
                      HWY_DYNAMIC_DISPATCH(StepLiftedPrimal)(GetRow(y + 1), below);
                    HWY_DYNAMIC_DISPATCH(StepLiftedDual)(GetRow(y), std::exchange(here, below), below);
                  }
                });
  }
}

Field LiftedProblem::GetLabels() const
{
  Field labels(Grid{{m_Costs.width, m_Costs.height, 1, 1}});
  ParallelFor(m_Costs.height, m_Threads,
              [&](Index y)
              {
                const float* u = m_State.data() + 4 * (y + 1) * GetRowSize();
                float* row = labels.GetComponent(0) + y * m_Costs.width;
                for (Index t = 1; t < m_Costs.labels; ++t)
                  for (Index x = 0; x < m_Costs.width; ++x)
                    row[x] += u[t * m_Costs.stride + x] > 0.5F ? 1 : 0;
              });
  return labels;
}

} // namespace hotv::detail
#endif
