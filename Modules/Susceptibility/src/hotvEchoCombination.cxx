#include "hotvEchoCombination.h"

#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvPhaseUnwrapping.h"
#include "hotvSmoothPhase.h"

#include <cmath>
#include <complex>

namespace hotv::detail
{
namespace
{

/** Half the width of the blocks over which the offset is averaged, in millimetres. */
constexpr double OffsetRadius = 4;

/** In radians. An alternation of the echoes that is smaller than this does no harm, and may be due to the tissue. */
constexpr double LeastAlternation = 0.02;

class EchoFit
{
public:
  EchoFit(Field& phase, const Field& magnitude, const std::vector<double>& times, const Mask& mask, int threads)
      : m_Phase(phase), m_Magnitude(magnitude), m_Mask(mask), m_Threads(threads), m_Slope(phase.GetGrid()),
        m_Offset(phase.GetGrid())
  {
    for (const double time : times)
      m_Times.push_back(static_cast<float>(time / (times.size() > 1 ? times[1] - times[0] : time)));
    if (magnitude.GetNumberOfComponents() > 0)
    {
      const float usual = GetQuantile(SampleValues(
                                          std::ssize(mask), [&](Index i) { return mask[i] != 0; },
                                          [&](Index i) { return std::abs(magnitude.GetComponent(0)[i]); }),
                                      0.5);
      m_Scale = usual > 0 ? 1 / usual : 1;
    }
  }

  /** From the difference of the first two echoes, which has no offset. */
  void Start()
  {
    ForInside([&](Index i) { Slope(i) = Wrap(Phase(1, i) - Phase(0, i)); });
    Unwrap(m_Slope, m_Mask, MeasureCoherence(m_Slope, m_Threads));
    ForInside([&](Index i) { Offset(i) = Phase(0, i) - m_Times[0] * Slope(i); });
  }

  /** Under a bipolar readout, the odd and the even echoes differ by a smooth phase, which the third echo shows. If they
   * do, this takes it out of the echoes and of the line. A constant needs no such care, since Add takes it out. */
  bool RemoveAlternation()
  {
    Field residuals(m_Phase.GetGrid());
    Field weights(m_Phase.GetGrid());
    ForInside(
        [&](Index i)
        {
          residuals.GetComponent(0)[i] = GetResidual(2, i);
          weights.GetComponent(0)[i] = std::min(Weight(2, i), 2.0F);
        });
    const SmoothPhase smooth(residuals, weights, m_Mask);
    // With +b in the first and third echo and -b in the second, the line through the first two misses by this times b.
    const float gain = 2 * (m_Times[2] - m_Times[0]);
    if (!(smooth.GetTilt() / gain > LeastAlternation))
      return false;
    ForInside(
        [&](Index i)
        {
          const float half = smooth.Get(i) / gain;
          for (int e = 0; e < std::ssize(m_Times); ++e)
            Phase(e, i) -= e % 2 == 0 ? half : -half;
          Slope(i) += 2 * half;
          Offset(i) -= half + 2 * half * m_Times[0];
        });
    return true;
  }

  /** Unwraps an echo in time, and fits the line anew to all up to it. */
  void Add(int echo)
  {
    // The slope is known only up to whole turns, which shifts an unevenly spaced echo by a constant.
    std::complex<double> mean;
    for (Index i = 0; i < std::ssize(m_Mask); i += 3)
      if (m_Mask[i] != 0)
        mean += std::polar(Weight(echo, i), GetResidual(echo, i));
    const auto shift = static_cast<float>(std::arg(mean));
    ForInside(
        [&](Index i)
        {
          Phase(echo, i) -= shift;
          double total = 0;
          double center = 0;
          double residual = 0;
          for (int e = 0; e <= echo; ++e)
          {
            total += Weight(e, i);
            center += Weight(e, i) * m_Times[e];
            residual += Weight(e, i) * GetResidual(e, i);
          }
          center /= total;
          double spread = 0;
          double trend = 0;
          for (int e = 0; e <= echo; ++e)
          {
            spread += Weight(e, i) * std::pow(m_Times[e] - center, 2);
            trend += Weight(e, i) * (m_Times[e] - center) * GetResidual(e, i);
          }
          Slope(i) += static_cast<float>(trend / spread);
          Offset(i) += static_cast<float>(residual / total - center * trend / spread);
        });
  }

  /** Each round smooths what a polynomial and the rounds before have left. That takes out the bias of smoothing a slope
   * at an edge. */
  Field SmoothOffset()
  {
    const Grid& grid = m_Phase.GetGrid();
    Coordinates radius{};
    for (int a = 0; a < 3; ++a)
      radius[a] = std::clamp<Index>(std::lround(OffsetRadius / grid.spacing[a]), 1, 8);
    Field smooth(grid);
    float* angles = smooth.GetComponent(0);
    ForInside([&](Index i) { angles[i] = Weight(0, i); });
    const SmoothPhase polynomial(m_Offset, smooth, m_Mask);
    ForInside([&](Index i) { angles[i] = polynomial.Get(i); });
    for (int round = 0; round < 3; ++round)
    {
      Field sums(grid, 2);
      ForInside(
          [&](Index i)
          {
            const std::complex<float> left = std::polar(Weight(0, i), Offset(i) - angles[i]);
            sums.GetComponent(0)[i] = left.real();
            sums.GetComponent(1)[i] = left.imag();
          });
      // A tent, since a single block would amplify some frequencies from round to round.
      SumUnderTents(sums, radius, m_Threads);
      ForInside([&](Index i) { angles[i] += std::atan2(sums.GetComponent(1)[i], sums.GetComponent(0)[i]); });
    }
    return smooth;
  }

  /** Fits the slope alone, to this offset. */
  void Refit(const Field& offset)
  {
    ForInside(
        [&](Index i)
        {
          const float change = Wrap(Offset(i) - offset.GetComponent(0)[i]);
          double first = 0;
          double second = 0;
          for (int e = 0; e < std::ssize(m_Times); ++e)
          {
            first += Weight(e, i) * m_Times[e];
            second += Weight(e, i) * m_Times[e] * m_Times[e];
          }
          Slope(i) += static_cast<float>(change * first / second);
        });
  }

  Field GetWeights() const
  {
    Field weights(m_Phase.GetGrid());
    ForInside(
        [&](Index i)
        {
          for (int e = 0; e < std::ssize(m_Times); ++e)
            weights.GetComponent(0)[i] += Weight(e, i) * m_Times[e] * m_Times[e];
        });
    return weights;
  }

  Field TakeSlope() { return std::move(m_Slope); }

private:
  template <typename Work>
  void ForInside(Work work) const
  {
    ParallelForRanges(std::ssize(m_Mask), 16384, m_Threads,
                      [&](Index begin, Index end)
                      {
                        for (Index i = begin; i < end; ++i)
                          if (m_Mask[i] != 0)
                            work(i);
                      });
  }

  float& Phase(int echo, Index i) { return m_Phase.GetComponent(echo)[i]; }
  float& Slope(Index i) { return m_Slope.GetComponent(0)[i]; }
  float& Offset(Index i) { return m_Offset.GetComponent(0)[i]; }
  float GetResidual(int echo, Index i) { return Wrap(Phase(echo, i) - Offset(i) - m_Times[echo] * Slope(i)); }

  /** Never quite zero, so that every fit exists. */
  float Weight(int echo, Index i) const
  {
    const int count = m_Magnitude.GetNumberOfComponents();
    const float relative = count > 0 ? m_Scale * m_Magnitude.GetComponent(std::min(echo, count - 1))[i] : 1;
    return std::clamp(relative * relative, 1e-6F, 1e6F);
  }

  Field& m_Phase;
  const Field& m_Magnitude;
  const Mask& m_Mask;
  int m_Threads;
  std::vector<float> m_Times; ///< in units of the first interval
  float m_Scale = 1;
  Field m_Slope;
  Field m_Offset;
};

} // namespace

CombinedPhase CombineEchoes(Field phase, const Field& magnitude, const std::vector<double>& times, const Mask& mask,
                            int threads)
{
  EchoFit fit(phase, magnitude, times, mask, threads);
  Field weights = fit.GetWeights();
  if (times.size() == 1)
    return {std::move(phase), times[0], std::move(weights)};
  fit.Start();
  const bool isBipolar = times.size() > 2 && fit.RemoveAlternation();
  for (int echo = 2; echo < std::ssize(times); ++echo)
    fit.Add(echo);
  fit.Refit(fit.SmoothOffset());
  return {fit.TakeSlope(), times[1] - times[0], std::move(weights), isBipolar};
}

} // namespace hotv::detail
