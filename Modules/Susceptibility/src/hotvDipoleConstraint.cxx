#include "hotvDipoleConstraint.h"

#include "detail/hotvThreads.h"
#include "hotvDipoleKernels.h"

#include <cmath>
#include <complex>
#include <numbers>

// The transform takes the lower half of the planes as real parts and the upper half as imaginary ones, with plane z
// turned by the angle pi z / depth. That diagonalises convolutions which change sign around the last axis, at half the
// cost of a complex transform. No stencil on the domain wraps around, so the sign is of no account.

namespace hotv::detail
{
namespace
{

using std::numbers::pi;

constexpr float MisfitStepSize = 2;

/** It follows the image's step. If it were fixed, a long step of the image would set the lowest frequencies swinging.
 */
float GetSlackStep(double multiplierStep)
{
  return static_cast<float>(0.05 / multiplierStep);
}

/** For the row whose other frequencies are the angles of these unit numbers. */
RowSymbol GetRowSymbol(const CompactStencil& stencil, double scale, std::complex<double> y, std::complex<double> z)
{
  const auto& f = stencil.factors;
  double constant = f[1] * y.real() + f[2] * z.real() + f[7] * (z * y).real() + f[8] * (z * std::conj(y)).real();
  for (const float factor : f)
    constant -= factor;
  const double cosine = f[0] + (f[3] + f[4]) * y.real() + (f[5] + f[6]) * z.real();
  const double sine = (f[4] - f[3]) * y.imag() + (f[6] - f[5]) * z.imag();
  // The table holds cos(k) - 1, which keeps the digits of low frequencies.
  return {static_cast<float>(2 * scale * (constant + cosine)), static_cast<float>(2 * scale * cosine),
          static_cast<float>(2 * scale * sine)};
}

} // namespace

Coordinates DipoleConstraint::FitGrid(Coordinates domain)
{
  return {FourierTransform::RoundUp(domain[0] + 2 * Margin), FourierTransform::RoundUp(domain[1] + 2 * Margin),
          2 * FourierTransform::RoundUp((domain[2] + 1) / 2 + Margin), 1};
}

Index DipoleConstraint::EstimateMemory(const Grid& grid)
{
  return grid.GetNumberOfVoxels() * (6 * Index{sizeof(float)} + 2);
}

DipoleConstraint::DipoleConstraint(FieldLaplacian measured, const std::array<double, 3>& fieldDirection, int threads)
    : m_Grid(measured.laplacian.GetGrid()), m_Plane(m_Grid.GetStride(2)), m_Threads(threads),
      m_Laplacian(CompactStencil::MakeLaplacian(m_Grid)), m_Wave(CompactStencil::MakeWave(m_Grid, fieldDirection)),
      m_Measured(std::move(measured)), m_Misfit(m_Grid), m_Extrapolated(m_Grid), m_Multiplier(m_Grid), m_Work(m_Grid),
      m_Transform({m_Grid.size[0], m_Grid.size[1], m_Grid.size[2] / 2, 1}, threads),
      m_IsReached(m_Grid.GetNumberOfVoxels())
{
  const float* weights = m_Measured.weights.GetComponent(0);
  const Index row = m_Grid.size[0];
  for (Index i = Margin * m_Plane; i < m_Grid.GetNumberOfVoxels() - Margin * m_Plane; ++i)
    if (weights[i] >= 0)
      for (const Index plane : {i - m_Plane, i, i + m_Plane})
        for (const Index near : {plane - row, plane, plane + row})
          std::fill_n(m_IsReached.begin() + near - 1, 3, 1);
}

template <typename Work>
void DipoleConstraint::ForPlanes(Index count, Work work) const
{
  const Index threads = std::clamp<Index>(m_Grid.GetNumberOfVoxels() / 16384, 1, ResolveThreads(m_Threads));
  ParallelForRanges(count, (count + threads - 1) / threads, m_Threads,
                    [&](Index begin, Index end)
                    {
                      for (Index z = begin; z < end; ++z)
                        work(z);
                    });
}

void DipoleConstraint::AddForce(Field& force) const
{
  ForPlanes(m_Grid.size[2] - 2 * Margin,
            [&](Index n)
            {
              const Index first = (n + Margin) * m_Plane;
              AddStencilInside(m_Wave, m_Multiplier.GetComponent(0), m_Measured.weights.GetComponent(0),
                               force.GetComponent(0), first, first + m_Plane);
            });
}

void DipoleConstraint::StepMisfit(Field& image, float step, float relaxation)
{
  const MisfitStep pass{m_Laplacian,
                        m_Multiplier.GetComponent(0),
                        m_Measured.weights.GetComponent(0),
                        m_Misfit.GetComponent(0),
                        m_Extrapolated.GetComponent(0),
                        image.GetComponent(0),
                        step,
                        relaxation};
  ForPlanes(m_Grid.size[2], [&](Index z) { detail::StepMisfit(pass, z * m_Plane, (z + 1) * m_Plane); });
}

void DipoleConstraint::MeasureViolation(const Field& image, Index z, float slackStep, float relaxation)
{
  const Index first = z * m_Plane;
  float* violation = m_Work.GetComponent(0) + first;
  float* target = m_Measured.laplacian.GetComponent(0) + first;
  const float* multiplier = m_Multiplier.GetComponent(0) + first;
  const std::uint8_t* isKnown = m_Measured.isKnown.data() + first;
  const Index count = m_Plane;
  const float shared = m_SharedMultiplier;
#pragma omp simd
  for (Index i = 0; i < count; ++i)
  {
    const float change = slackStep * (multiplier[i] + static_cast<float>(isKnown[i]) * (shared - multiplier[i]));
    violation[i] = -target[i] - 2 * change;
    target[i] += relaxation * change;
  }
  const Index row = m_Grid.size[0];
  if (z > 0 && z + 1 < m_Grid.size[2])
    AddImbalance(m_Wave, image.GetComponent(0), m_Laplacian, m_Extrapolated.GetComponent(0), m_IsReached.data(),
                 violation + row, first + row, first + m_Plane - row);
}

float DipoleConstraint::GetMeanMultiplier() const
{
  std::vector<std::array<double, 2>> planes(m_Grid.size[2]);
  ForPlanes(m_Grid.size[2],
            [&](Index z)
            {
              const float* multiplier = m_Multiplier.GetComponent(0) + z * m_Plane;
              const std::uint8_t* isKnown = m_Measured.isKnown.data() + z * m_Plane;
              const Index count = m_Plane;
              float sum = 0;
              int known = 0;
#pragma omp simd reduction(+ : sum, known)
              for (Index i = 0; i < count; ++i)
              {
                sum += static_cast<float>(isKnown[i]) * multiplier[i];
                known += isKnown[i];
              }
              planes[z] = {sum, static_cast<double>(known)};
            });
  std::array<double, 2> all{};
  for (const auto& [sum, known] : planes)
    all = {all[0] + sum, all[1] + known};
  return static_cast<float>(all[0] / std::max(all[1], 1.0));
}

void DipoleConstraint::DivideSpectrum(double step)
{
  const Grid& half = m_Transform.GetGrid();
  const auto frequency = [&](int axis, Index k)
  { return 2 * pi * (static_cast<double>(k) - (axis == 2 ? 0.25 : 0)) / static_cast<double>(half.size[axis]); };
  std::vector<float> cosines;
  std::vector<float> sines;
  for (Index x = 0; x < half.size[0]; ++x)
  {
    cosines.push_back(static_cast<float>(std::cos(frequency(0, x)) - 1));
    sines.push_back(static_cast<float>(std::sin(frequency(0, x))));
  }
  std::vector<std::complex<double>> turns;
  turns.reserve(half.size[1]);
  for (Index y = 0; y < half.size[1]; ++y)
    turns.push_back(std::polar(1.0, frequency(1, y)));
  ForPlanes(half.size[2],
            [&](Index z)
            {
              const std::complex<double> turn = std::polar(1.0, frequency(2, z));
              for (Index y = 0; y < half.size[1]; ++y)
              {
                float* real = m_Work.GetComponent(0) + half.ToOffset({0, y, z});
                DivideRow({GetRowSymbol(m_Wave, 1 / std::sqrt(step), turns[y], turn),
                           GetRowSymbol(m_Laplacian, std::sqrt(MisfitStepSize), turns[y], turn), GetSlackStep(step),
                           cosines.data(), sines.data()},
                          real, real + half.GetNumberOfVoxels(), half.size[0]);
              }
            });
}

void DipoleConstraint::Step(Field& extrapolated, double step, double relaxation)
{
  const Index depth = m_Grid.size[2] / 2;
  const Index half = depth * m_Plane;
  const Index count = m_Plane;
  float* work = m_Work.GetComponent(0);
  const auto getTurn = [&](Index z, double scale)
  { return std::complex<float>(std::polar(scale, pi * static_cast<double>(z) / static_cast<double>(2 * depth))); };

  m_SharedMultiplier = m_Measured.hasFreeConstant ? GetMeanMultiplier() : 0;
  StepMisfit(extrapolated, MisfitStepSize, static_cast<float>(relaxation));
  ForPlanes(depth,
            [&](Index z)
            {
              for (const Index plane : {z, z + depth})
                MeasureViolation(extrapolated, plane, GetSlackStep(step), static_cast<float>(relaxation));
              const std::complex<float> turn = getTurn(z, 1);
              float* real = work + z * count;
#pragma omp simd
              for (Index i = 0; i < count; ++i)
              {
                const float lower = real[i];
                const float upper = real[i + half];
                real[i] = turn.real() * lower - turn.imag() * upper;
                real[i + half] = turn.imag() * lower + turn.real() * upper;
              }
            });
  m_Transform.Forward(work, work + half);
  DivideSpectrum(step);
  m_Transform.Inverse(work, work + half);
  ForPlanes(depth,
            [&](Index z)
            {
              const std::complex<float> turn = getTurn(z, relaxation / static_cast<double>(half));
              const float* real = work + z * count;
              float* multiplier = m_Multiplier.GetComponent(0) + z * count;
#pragma omp simd
              for (Index i = 0; i < count; ++i)
              {
                multiplier[i] += turn.real() * real[i] + turn.imag() * real[i + half];
                multiplier[i + half] += turn.real() * real[i + half] - turn.imag() * real[i];
              }
            });
}

double DipoleConstraint::MeasureGap(Field& image)
{
  // The Fenchel-Young gap of the misfit, and what the violation is worth at the multiplier.
  StepMisfit(image, 0, 0);
  ForPlanes(m_Grid.size[2], [&](Index z) { MeasureViolation(image, z, 0, 0); });
  const double violation = std::abs(Dot(m_Work, m_Multiplier));

  const float* weights = m_Measured.weights.GetComponent(0);
  float* slope = m_Work.GetComponent(0);
  std::ranges::fill(m_Work.GetValues(), 0.0F);
  AddStencilInside(m_Laplacian, m_Multiplier.GetComponent(0), weights, slope, Margin * m_Plane,
                   (m_Grid.size[2] - Margin) * m_Plane);
  double squares = 0;
  for (Index i = 0; i < m_Grid.GetNumberOfVoxels(); ++i)
    if (weights[i] > 0)
      squares += std::pow(weights[i] * m_Misfit.GetComponent(0)[i] - slope[i], 2) / weights[i];
  return violation + squares / 2;
}

} // namespace hotv::detail
