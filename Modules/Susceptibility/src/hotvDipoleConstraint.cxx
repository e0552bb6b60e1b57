#include "hotvDipoleConstraint.h"

#include "detail/hotvThreads.h"
#include "hotvDipoleKernels.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hotv::detail
{
namespace
{

constexpr float MisfitStepSize = 2;
/** No length of a grid has this prime factor, so such a sample is spread evenly. */
constexpr Index SampleStep = 11;

/** It follows the image's step. If it were fixed, a long step of the image would set the lowest frequencies swinging.
 */
double GetSlackStep(double multiplierStep)
{
  return 0.05 / multiplierStep;
}

/** Adds the voxels that a stencil on the mask reaches, which must lie in the grid. */
Mask Widen(const Mask& mask, const CompactStencil& stencil)
{
  Mask wider = mask;
  for (const Index stride : stencil.strides)
  {
    std::transform(mask.begin() + stride, mask.end(), wider.begin(), wider.begin(), std::bit_or<>());
    std::transform(mask.begin(), mask.end() - stride, wider.begin() + stride, wider.begin() + stride, std::bit_or<>());
  }
  return wider;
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
    : m_Grid(measured.laplacian.GetGrid()), m_Plane(m_Grid.GetStride(2)),
      m_Threads(static_cast<int>(std::clamp<Index>(m_Grid.GetNumberOfVoxels() / 16384, 1, ResolveThreads(threads)))),
      m_Laplacian(CompactStencil::MakeLaplacian(m_Grid)), m_Wave(CompactStencil::MakeWave(m_Grid, fieldDirection)),
      m_Measured(std::move(measured)), m_Known(std::ranges::count(m_Measured.isKnown, 1)), m_Misfit(m_Grid),
      m_Extrapolated(m_Grid), m_Multiplier(m_Grid), m_Violation(m_Grid, m_Threads), m_WaveSymbol(m_Wave, m_Violation),
      m_LaplacianSymbol(m_Laplacian, m_Violation)
{
  Mask domain(m_Grid.GetNumberOfVoxels());
  std::ranges::transform(m_Measured.weights.GetValues(), domain.begin(), [](float weight) { return weight >= 0; });
  m_Domain = {domain, m_Grid};
  const Mask reached = Widen(domain, m_Wave);
  m_Reached = {reached, m_Grid};
  std::ranges::transform(Widen(reached, m_Wave), domain, domain.begin(), std::greater<>());
  m_Fringe = {domain, m_Grid};
}

void DipoleConstraint::ForPlanes(const std::function<void(Index)>& work) const
{
  // Neighbours share what their stencils read.
  ParallelForRanges(m_Grid.size[2], 8, m_Threads,
                    [&](Index begin, Index end)
                    {
                      for (Index z = begin; z < end; ++z)
                        work(z);
                    });
}

void DipoleConstraint::AddForce(Field& force) const
{
  ForPlanes([&](Index z)
            { AddStencil(m_Wave, m_Multiplier.GetComponent(0), m_Domain.InPlane(z), force.GetComponent(0)); });
}

void DipoleConstraint::ClearFringe(Field& image) const
{
  ForPlanes(
      [&, values = image.GetComponent(0)](Index z)
      {
        for (const auto [begin, end] : m_Fringe.InPlane(z))
          std::fill(values + begin, values + end, 0.0F);
      });
}

void DipoleConstraint::MeasureViolation(const Field* image, const Field& misfit, Index z, double slackStep,
                                        double relaxation, float* violation)
{
  const Index first = z * m_Plane;
  StepSlack({m_Multiplier.GetComponent(0) + first, m_Measured.isKnown.data() + first,
             m_Measured.laplacian.GetComponent(0) + first, m_SharedMultiplier, static_cast<float>(slackStep),
             static_cast<float>(relaxation)},
            violation, m_Plane);
  AddImbalance(m_Wave, image != nullptr ? image->GetComponent(0) : nullptr, m_Laplacian, misfit.GetComponent(0),
               m_Reached.InPlane(z), violation, first);
}

void DipoleConstraint::Step(Field& extrapolated, double step, double relaxation)
{
  const OwnSteps steps{MisfitStepSize, GetSlackStep(step), relaxation};
  const auto divide = [&](Index y, PlaneSpectrum& violation, const StencilSymbol& wave, const StencilSymbol& laplacian)
  {
    for (Index z = 0; z < violation.GetSize()[2]; ++z)
      DivideRow({wave.GetRow(y, z), laplacian.GetRow(y, z), steps.misfit, static_cast<float>(steps.slack)},
                static_cast<float>(step), violation.GetRow(y, z), m_Grid.size[0]);
  };
  ClearFringe(extrapolated);
  StepWith(divide, &extrapolated, steps);
}

void DipoleConstraint::StepWith(const Division& divide, const Field* image, const OwnSteps& steps)
{
  // The spectrum's convolutions change sign around the last axis. No stencil on the domain wraps around.
  m_Violation.Load([&](Index z, float* violation)
                   { MeasureViolation(image, m_Extrapolated, z, steps.slack, steps.relaxation, violation); });
  ParallelFor(m_Grid.size[1], m_Threads,
              [&](Index y)
              {
                m_Violation.Open(y);
                divide(y, m_Violation, m_WaveSymbol, m_LaplacianSymbol);
                m_Violation.Close(y);
              });
  const auto rho = static_cast<float>(steps.relaxation);
  std::vector<double> sums(m_Grid.size[2]);
  m_Violation.Unload(
      [&](Index z, const float* change)
      {
        sums[z] = MoveMultiplier(m_Multiplier.GetComponent(0) + z * m_Plane, rho, change,
                                 m_Measured.isKnown.data() + z * m_Plane, m_Plane);
      });
  if (m_Measured.hasFreeConstant && m_Known > 0)
    m_SharedMultiplier =
        static_cast<float>(std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(m_Known));

  const MisfitStep pass{m_Laplacian,
                        m_Multiplier.GetComponent(0),
                        m_Measured.weights.GetComponent(0),
                        m_Misfit.GetComponent(0),
                        m_Extrapolated.GetComponent(0),
                        steps.misfit,
                        rho};
  ForPlanes([&](Index z) { StepMisfit(pass, m_Domain.InPlane(z)); });
  m_MisfitStep = steps.misfit;
}

std::array<double, 2> DipoleConstraint::MeasureMovement()
{
  std::array<double, 2> squares{};
  const std::array<const float*, 2> fields{m_Measured.laplacian.GetComponent(0), m_Multiplier.GetComponent(0)};
  ParallelFor(2, m_Threads,
              [&](Index k)
              {
                std::vector<float>& remembered = m_Remembered[k];
                remembered.resize(m_Grid.GetNumberOfVoxels() / SampleStep);
                double sum = 0;
                for (Index n = 0; n < std::ssize(remembered); ++n)
                {
                  const double change = fields[k][n * SampleStep] - remembered[n];
                  remembered[n] = fields[k][n * SampleStep];
                  sum += change * change;
                }
                squares[k] = sum;
              });
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

double DipoleConstraint::MeasureGap(Field& image)
{
  // What the violation is worth at the multiplier, and the Fenchel-Young gap of the misfit. The misfit's next step is
  // in proportion to the root of that.
  ClearFringe(image);
  std::vector<double> worths(m_Grid.size[2]);
  std::vector<double> gaps(m_Grid.size[2]);
  const float* weights = m_Measured.weights.GetComponent(0);
  ForPlanes(
      [&](Index z)
      {
        Buffer violation(m_Plane);
        MeasureViolation(&image, m_Misfit, z, 0, 0, violation.data());
        for (const auto [begin, end] : m_Domain.InPlane(z))
          for (Index i = begin; i < end; ++i)
          {
            if (m_Measured.isKnown[i] != 0)
              worths[z] += violation.data()[i - z * m_Plane] * m_Multiplier.GetComponent(0)[i];
            const double change = (m_Extrapolated.GetComponent(0)[i] - m_Misfit.GetComponent(0)[i]) / 2;
            const double slope = change * (1 / m_MisfitStep + weights[i]);
            gaps[z] += weights[i] > 0 ? slope * slope / (2 * weights[i]) : 0;
          }
      });
  return std::abs(std::accumulate(worths.begin(), worths.end(), 0.0)) + std::accumulate(gaps.begin(), gaps.end(), 0.0);
}

} // namespace hotv::detail
