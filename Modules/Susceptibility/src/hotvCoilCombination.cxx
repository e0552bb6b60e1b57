#include "hotvCoilCombination.h"

#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvPhaseUnwrapping.h"

#include <complex>

namespace hotv::detail
{

namespace
{

using Complex = std::complex<float>;

/** Half the width, in millimetres, over which a coil's sensitivity is taken to be even. */
constexpr double SensitivityRadius = 4;

class Coils
{
public:
  Coils(const GradientEchoes& scan, int count, int threads)
      : m_Scan(scan), m_Grid(scan.phase.GetGrid()), m_Count(count), m_Threads(threads)
  {
    double largest = 0;
    for (const float value : scan.magnitude.GetValues())
      largest = std::isfinite(value) ? std::max<double>(largest, std::abs(value)) : largest;
    m_Scale = largest > 0 ? static_cast<float>(1 / largest) : 1;
  }

  /** At most one in size. A value that is not finite counts as no signal. */
  Complex Get(int echo, int coil, Index i) const
  {
    const float size = m_Scale * std::abs(m_Scan.magnitude.GetComponent(echo * m_Count + coil)[i]);
    const float angle = m_Scan.phase.GetComponent(echo * m_Count + coil)[i];
    return std::isfinite(size + angle) ? std::polar(size, angle) : Complex();
  }

  template <typename Work>
  void ForVoxels(Work work) const
  {
    ParallelForRanges(m_Grid.GetNumberOfVoxels(), 8192, m_Threads,
                      [&](Index begin, Index end)
                      {
                        for (Index i = begin; i < end; ++i)
                          work(i);
                      });
  }

  /** The phase that the field gives the first echo. */
  Field FindPhaseOfField() const
  {
    Field phase(m_Grid);

    ForVoxels(
        [&](Index i)
        {
          Complex sum;
          for (int c = 0; c < m_Count; ++c)
            sum += Get(1, c, i) * std::conj(Get(0, c, i));
          phase.GetComponent(0)[i] = std::arg(sum);
        });
    UnwrapWhole(phase, m_Threads);
    const std::vector<double>& times = m_Scan.echoTimes;
    const auto factor = static_cast<float>(times[0] / (times[m_Count] - times[0]));
    for (float& angle : phase.GetValues())
      angle *= factor;
    return phase;
  }

  /** The phase of the coils' sum, after each is turned to be real where the weakest of them is strongest. */
  Field FindPhaseOfSum() const
  {
    Field weakest(m_Grid);
    ForVoxels(
        [&](Index i)
        {
          float least = 1;
          for (int c = 0; c < m_Count; ++c)
            least = std::min(least, std::abs(Get(0, c, i)));
          weakest.GetComponent(0)[i] = least;
        });
    SumOverBlocks(weakest, {2, 2, 2, 0}, m_Threads);
    const Coordinates center =
        m_Grid.ToCoordinates(std::ranges::max_element(weakest.GetValues()) - weakest.GetValues().begin());
    std::vector<Complex> turns(m_Count);
    ForEachVoxel({3, 3, 3, 1},
                 [&](const Coordinates& offset)
                 {
                   const Coordinates at = Add(Add(center, offset), {-1, -1, -1, 0});
                   for (int c = 0; c < m_Count && m_Grid.Contains(at); ++c)
                     turns[c] += Get(0, 0, m_Grid.ToOffset(at)) * std::conj(Get(0, c, m_Grid.ToOffset(at)));
                 });
    for (Complex& turn : turns)
      turn = std::polar(1.0F, std::arg(turn));
    ForVoxels(
        [&](Index i)
        {
          Complex sum;
          for (int c = 0; c < m_Count; ++c)
            sum += turns[c] * Get(0, c, i) * std::abs(Get(0, c, i));
          weakest.GetComponent(0)[i] = std::arg(sum);
        });
    return weakest;
  }

  /** The real and the imaginary part of each echo, and then the sum of the squared sensitivities. */
  Field Combine(const Field& shared, int echoes) const
  {
    Coordinates radius{};
    for (int a = 0; a < 3; ++a)
      radius[a] = std::clamp<Index>(std::lround(SensitivityRadius / m_Grid.spacing[a]), 1, 8);
    const auto scale =
        static_cast<float>(std::pow((2 * radius[0] + 1) * (2 * radius[1] + 1) * (2 * radius[2] + 1), -2));
    Field sums(m_Grid, 2 * echoes + 1);
    Field sensitivity(m_Grid, 2);
    for (int c = 0; c < m_Count; ++c)
    {
      ForVoxels(
          [&](Index i)
          {
            const Complex own = Get(0, c, i) * std::polar(scale, -shared.GetComponent(0)[i]);
            sensitivity.GetComponent(0)[i] = own.real();
            sensitivity.GetComponent(1)[i] = own.imag();
          });
      SumUnderTents(sensitivity, radius, m_Threads);
      ForVoxels(
          [&](Index i)
          {
            const Complex weight(sensitivity.GetComponent(0)[i], -sensitivity.GetComponent(1)[i]);
            sums.GetComponent(2 * echoes)[i] += std::norm(weight);
            for (int e = 0; e < echoes; ++e)
            {
              const Complex term = weight * Get(e, c, i);
              sums.GetComponent(2 * e)[i] += term.real();
              sums.GetComponent(2 * e + 1)[i] += term.imag();
            }
          });
    }
    return sums;
  }

private:
  const GradientEchoes& m_Scan;
  Grid m_Grid;
  int m_Count;
  int m_Threads;
  float m_Scale;
};

} // namespace

void CombineCoils(GradientEchoes& scan, int coils, int threads)
{
  const Grid grid = scan.phase.GetGrid();
  const int echoes = scan.phase.GetNumberOfComponents() / coils;
  const Coils all(scan, coils, threads);
  const Field sums = all.Combine(echoes > 1 ? all.FindPhaseOfField() : all.FindPhaseOfSum(), echoes);
  scan.phase = scan.magnitude = {};
  scan.phase = scan.magnitude = Field(grid, echoes);
  all.ForVoxels(
      [&](Index i)
      {
        const float norm = std::sqrt(sums.GetComponent(2 * echoes)[i]);
        for (int e = 0; e < echoes && norm > 0; ++e)
        {
          const Complex value(sums.GetComponent(2 * e)[i], sums.GetComponent(2 * e + 1)[i]);
          scan.phase.GetComponent(e)[i] = std::arg(value);
          scan.magnitude.GetComponent(e)[i] = std::abs(value) / norm;
        }
      });
  for (int e = 0; e < echoes; ++e)
    scan.echoTimes[e] = scan.echoTimes[static_cast<std::size_t>(e) * coils];
  scan.echoTimes.resize(echoes);
}

} // namespace hotv::detail
