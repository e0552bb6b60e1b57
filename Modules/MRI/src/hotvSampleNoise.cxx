#include "hotvSampleNoise.h"

#include "detail/hotvMessages.h"
#include "detail/hotvStatistics.h"
#include "hotvCoilBasis.h"
#include "hotvSampling.h"

#include <Eigen/Eigenvalues>

namespace hotv::detail
{
namespace
{

/** The noise scan and the samples contradict each other if their levels differ by more than this factor. */
constexpr double Contradiction = 1.6;
/** Signal falls with the distance from the centre. Two shells whose levels agree to this factor hold noise alone. */
constexpr double Evenness = 1.1;

/** The distance of a sample from the centre, as a share of the way to the border. */
double GetRadius(const KSpace& scan, const Grid& image, Index sample)
{
  const Coordinates at = scan.samples.GetGrid().ToCoordinates(sample);
  double squares = 0;
  for (int a = 0; a < (scan.IsCartesian() ? 3 : scan.trajectory.GetNumberOfComponents()); ++a)
  {
    const Index fromCenter = at[a] - image.size[a] / 2;
    const double k = scan.IsCartesian()
                         ? static_cast<double>(fromCenter)
                         : scan.trajectory.GetComponent(a)[sample % scan.trajectory.GetGrid().GetNumberOfVoxels()];
    squares += std::pow(2 * k / static_cast<double>(image.size[a]), 2);
  }
  return std::sqrt(squares);
}

/** The level of the measured samples between two quantiles of their distance from the centre. */
double MeasureShell(const KSpace& scan, const Mask& measured, double from, double to)
{
  const Grid image = scan.GetImageGrid();
  const std::vector<float> radii = SampleValues(
      std::ssize(measured), [&](Index i) { return measured[i] != 0; },
      [&](Index i) { return GetRadius(scan, image, i); });
  const double inner = GetQuantile(radii, from) * (1 - 1e-6);
  const double outer = GetQuantile(radii, to) * (1 + 1e-6);
  Mask shell = measured;
  for (Index i = 0; i < std::ssize(shell); ++i)
    if (shell[i] != 0)
    {
      const double radius = GetRadius(scan, image, i);
      shell[i] = radius >= inner && radius <= outer ? 1 : 0;
    }
  // Smooth sensitivities leave some combinations of the coils with next to no signal.
  const Eigen::MatrixXcd whitening = FindWhitening(scan);
  const Eigen::VectorXd variances = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd>(
                                        whitening * GetCoilCovariance(scan.samples, shell) * whitening.adjoint())
                                        .eigenvalues();
  const Index dead = (variances.array() <= 1e-10 * variances.maxCoeff()).count();
  return dead < variances.size() ? std::sqrt(variances[dead + (variances.size() - dead) / 4] / 2) : 0;
}

} // namespace

double EstimateSampleNoise(const KSpace& scan, Summary& found)
{
  const Mask measured = FindMeasured(scan.samples);
  const double shown = MeasureShell(scan, measured, 0.8, 1);
  if (scan.noise.GetNumberOfComponents() == 0)
    return shown;
  const double stated = std::sqrt(GetCoilCovariance(scan.noise).trace().real() / (2 * scan.GetNumberOfCoils()));
  // Few samples make the weakest combinations seem weaker than they are.
  const bool isCertain = std::ranges::count(measured, 1) > 200 * scan.GetNumberOfCoils();
  const bool isTooHigh = isCertain && stated > Contradiction * shown;
  const bool isTooLow =
      shown > Contradiction * stated && (stated == 0 || MeasureShell(scan, measured, 0.4, 0.6) < Evenness * shown);
  if (!isTooHigh && !isTooLow)
    return stated;
  found.warnings.push_back(Text("has a noise scan with far ", isTooHigh ? "more" : "less",
                                " noise than its other samples, so the level is taken from those; see --sigma"));
  return shown;
}

} // namespace hotv::detail
