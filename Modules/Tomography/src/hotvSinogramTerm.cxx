#include "detail/hotvSinogramTerm.h"

#include "detail/hotvFourierTransform.h"
#include "detail/hotvMisfit.h"
#include "detail/hotvRandom.h"
#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvClassicalMethods.h"
#include "hotvRowFilter.h"

#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

/** Measured rays that reconstruct well differ from sums along straight lines by up to about this share. */
constexpr double AllowedError = 0.01;

Grid Widen(Grid sinograms)
{
  sinograms.size[0] = FourierTransform::RoundUp(sinograms.size[0]);
  return sinograms;
}

/** The shape is that of the continuous transform, and power iteration on one slice finds the factor. */
std::vector<float> FindBound(Grid grid, const ParallelBeam& beam, Box part, int threads)
{
  grid.size[2] = part.size[2] = 1;
  const Projector projector(grid, beam, part, 1, threads);
  const auto period = static_cast<double>(grid.size[0]);
  const auto length = static_cast<double>(std::max(part.size[0], part.size[1]));
  const std::vector<double> shares = GetAngleShares(beam.angles);
  const double density = static_cast<double>(shares.size()) / std::accumulate(shares.begin(), shares.end(), 0.0);
  std::vector<float> inverse(grid.size[0]);
  for (Index k = 0; k < grid.size[0]; ++k)
  {
    const double frequency = static_cast<double>(std::min(k, grid.size[0] - k)) / period;
    const double crowded = std::min(density / std::max(frequency, 1e-9), static_cast<double>(shares.size()) * length);
    inverse[k] = static_cast<float>(1 / std::hypot(crowded, length));
  }

  Field image = projector.MakeDomain();
  Field sums = projector.MakeRange();
  Random random(1);
  std::ranges::generate(image.GetValues(), [&] { return static_cast<float>(random.NextNormal() + 0.1); });
  double largest = 1;
  for (int iteration = 0; iteration < 30; ++iteration)
  {
    const double norm = std::sqrt(Dot(image, image));
    projector.Forward(image, sums);
    FilterRows(sums.GetComponent(0), grid.size[0], grid.size[1], inverse, false, threads);
    std::ranges::fill(image.GetValues(), 0.0F);
    projector.AddAdjoint(sums, image);
    largest = std::sqrt(Dot(image, image)) / norm;
  }
  for (float& value : inverse)
    value = static_cast<float>(1.08 * (largest > 0 ? largest : 1) / value);
  return inverse;
}

} // namespace

SinogramTerm::SinogramTerm(const TomographyPlan& plan, const Sinograms& sinograms, const Box& part, int threads)
    : m_Plan(plan), m_Sinograms(sinograms), m_Threads(threads),
      m_Projector(Projector(Widen(sinograms.values.GetGrid()), plan.beam, part,
                            sinograms.values.GetNumberOfComponents(), threads),
                  plan.psfWidth, threads),
      m_Bound(FindBound(Widen(sinograms.values.GetGrid()), plan.beam, part, threads)), m_Sums(m_Projector.MakeRange()),
      m_Multiplier(m_Sums), m_Work(m_Sums)
{
  CopyBox(GetLineIntegrals(sinograms), {{}, sinograms.values.GetGrid().size}, m_Sums);
  for (int c = 0; c < m_Sums.GetNumberOfComponents(); ++c)
    for (float& sum : std::span(m_Sums.GetComponent(c), m_Sums.GetComponent(c + 1)))
      sum /= static_cast<float>(plan.channels[c].scale);
}

Index SinogramTerm::EstimateMemory(const Grid& sinograms, int channels)
{
  return 4 * Widen(sinograms).GetNumberOfVoxels() * channels * Index{sizeof(float)};
}

double SinogramTerm::GetCurvature() const
{
  return std::ranges::max(m_Plan.channels, {}, &TomographyPlan::Channel::curvature).curvature *
         std::ranges::max(m_Bound);
}

void SinogramTerm::Prox(int channel, Index row, float* sums, double step) const
{
  const Index bins = m_Sinograms.values.GetGrid().size[0];
  const float* values = m_Sinograms.values.GetComponent(channel) + row * bins;
  const auto getRow = [&](const Field& field)
  { return field.GetNumberOfComponents() > 0 ? field.GetComponent(0) + row * bins : nullptr; };
  const float* factors = getRow(m_Sinograms.factors);
  const float* background = getRow(m_Sinograms.background);
  const double scale = m_Plan.channels[channel].scale;
  const bool isPoisson = m_Plan.data.noise == NoiseType::Poisson;
  step *= m_Plan.channels[channel].weight * m_Plan.channels[channel].trust[row % m_Sums.GetGrid().size[1]];
  for (Index x = 0; x < bins; ++x)
  {
    // In terms of the mean, which is  factor * sum + background,  this is the plain prox.
    const double factor = factors != nullptr ? scale * factors[x] : scale;
    if (factor == 0)
      continue;
    const double mean = factor * sums[x] + (background != nullptr ? background[x] : 0);
    const double own = step * factor * factor;
    const double half = (mean - own) / 2;
    const double root = std::sqrt(half * half + own * std::max(values[x], 0.0F)) + std::abs(half);
    const double next = !isPoisson ? (mean + own * values[x]) / (1 + own) : half >= 0 ? root : own * values[x] / root;
    sums[x] += static_cast<float>((next - mean) / factor);
  }
}

void SinogramTerm::ForRows(int channel, const std::function<void(Index, Index)>& work) const
{
  const Grid& grid = m_Sums.GetGrid();
  ParallelForRanges(grid.GetNumberOfRows(), 32, m_Threads,
                    [&](Index begin, Index end)
                    {
                      for (Index row = begin; row < end; ++row)
                        work(row, channel * grid.GetNumberOfVoxels() + row * grid.size[0]);
                    });
}

void SinogramTerm::NoteRayMisfit(Field& image, Summary& summary)
{
  m_Projector.Forward(image, m_Work);
  const Grid& grid = m_Sinograms.values.GetGrid();
  const auto get = [](const Field& field, Index i, double otherwise)
  { return field.GetNumberOfComponents() > 0 ? field.GetComponent(0)[i] : otherwise; };
  double worst = 0;
  for (int c = 0; c < m_Work.GetNumberOfComponents(); ++c)
  {
    const TomographyPlan::Channel& channel = m_Plan.channels[c];
    double squares = 0;
    double allowed = 0;
    for (Index i = 0; i < grid.GetNumberOfVoxels(); ++i)
      if (const double factor = get(m_Sinograms.factors, i, 1); factor > 0)
      {
        const Index row = i / grid.size[0];
        const double signal =
            factor * channel.scale * m_Work.GetComponent(c)[row * m_Work.GetGrid().size[0] + i % grid.size[0]];
        const double mean = signal + get(m_Sinograms.background, i, 0);
        const double trust = channel.trust[row % grid.size[1]];
        squares += trust * std::pow(m_Sinograms.values.GetComponent(c)[i] - mean, 2);
        allowed += trust * (channel.variance * (m_Plan.data.noise == NoiseType::Poisson ? mean : 1) +
                            std::pow(AllowedError * signal, 2));
      }
    worst = std::max(worst, allowed > 0 ? std::sqrt(squares / allowed) : 0);
  }
  NoteMisfit(summary, worst,
             "views that are not aligned, a wrong centre, axis or list of angles, an offset or a missing correction in "
             "the values, an object wider than the volume, or weights that are too strong");
}

void SinogramTerm::Step(Field& extrapolated, double step, double relaxation)
{
  m_Projector.Forward(extrapolated, m_Work);
  const Grid& grid = m_Sums.GetGrid();
  const Index length = grid.size[0];
  float* const sums = m_Sums.GetComponent(0);
  float* const multiplier = m_Multiplier.GetComponent(0);
  float* const work = m_Work.GetComponent(0);
  for (int c = 0; c < m_Sums.GetNumberOfComponents(); ++c)
  {
    // Near the inverse curvature, a longer step for z only takes from that of the multiplier.
    const double ownStep = std::min(0.25 / m_Plan.channels[c].curvature, 30 * std::ranges::min(m_Bound) / step);
    ForRows(c,
            [&, rho = static_cast<float>(relaxation), tau = static_cast<float>(ownStep)](Index row, Index first)
            {
              std::vector<float> next(length);
              for (Index x = 0; x < length; ++x)
                next[x] = sums[first + x] + tau * multiplier[first + x];
              Prox(c, row, next.data(), ownStep);
              for (Index x = 0; x < length; ++x)
              {
                const float change = next[x] - sums[first + x];
                work[first + x] -= next[x] + change;
                sums[first + x] += rho * change;
              }
            });
    std::vector<float> response(length);
    std::ranges::transform(m_Bound, response.begin(),
                           [&](float bound) { return static_cast<float>(relaxation / (bound / step + ownStep)); });
    FilterRows(m_Work.GetComponent(c), length, grid.GetNumberOfRows(), response, false, m_Threads);
  }
  AddScaled(m_Multiplier, 1, m_Work);
}

double SinogramTerm::MeasureGap(Field& image)
{
  // As for any data term: how far a proximal step along the multiplier moves K u.
  m_Projector.Forward(image, m_Work);
  const Grid& grid = m_Sums.GetGrid();
  std::vector<double> gaps(grid.GetNumberOfRows());
  for (int c = 0; c < m_Sums.GetNumberOfComponents(); ++c)
    ForRows(c,
            [&, step = 1 / m_Plan.channels[c].curvature](Index row, Index first)
            {
              const float* sums = m_Work.GetComponent(0) + first;
              std::vector<float> moved(grid.size[0]);
              for (Index x = 0; x < grid.size[0]; ++x)
                moved[x] = sums[x] + static_cast<float>(step) * m_Multiplier.GetComponent(0)[first + x];
              Prox(c, row, moved.data(), step);
              for (Index x = 0; x < grid.size[0]; ++x)
                gaps[row] += 2 * std::pow(moved[x] - sums[x], 2) / step;
            });
  return std::accumulate(gaps.begin(), gaps.end(), 0.0);
}

} // namespace hotv::detail
