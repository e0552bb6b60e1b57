#include "hotvCoilBasis.h"

#include "detail/hotvStatistics.h"
#include "detail/hotvThreads.h"
#include "hotvError.h"
#include "hotvSampling.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace hotv::detail
{
namespace
{

using Matrix = Eigen::MatrixXcd;
using Eigensolver = Eigen::SelfAdjointEigenSolver<Matrix>;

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

} // namespace

Matrix GetCoilCovariance(const Field& coils, const Mask& mask)
{
  const int count = coils.GetNumberOfComponents() / 2;
  const Index voxels = coils.GetGrid().GetNumberOfVoxels();
  Matrix sum = Matrix::Zero(count, count);
  Matrix block(count, 256);
  Index total = 0;
  for (Index i = 0; i < voxels;)
  {
    Index filled = 0;
    for (; i < voxels && filled < block.cols(); ++i)
      if (mask.empty() || mask[i] != 0)
      {
        for (int c = 0; c < count; ++c)
          block(c, filled) = GetCoil(coils, c)[i];
        ++filled;
      }
    sum.noalias() += block.leftCols(filled) * block.leftCols(filled).adjoint();
    total += filled;
  }
  return sum / static_cast<double>(std::max<Index>(total, 1));
}

Field MixCoils(const Matrix& matrix, const Field& coils, int threads)
{
  if (coils.GetNumberOfComponents() == 0)
    return {};
  Field result(coils.GetGrid(), static_cast<int>(2 * matrix.rows()));
  ParallelForRanges(coils.GetGrid().GetNumberOfVoxels(), 1024, threads,
                    [&](Index begin, Index end)
                    {
                      for (int row = 0; row < matrix.rows(); ++row)
                        for (int column = 0; column < matrix.cols(); ++column)
                        {
                          const std::complex<float> factor(matrix(row, column));
                          const Source from = GetCoil(coils, column);
                          const Target to = GetCoil(result, row);
#pragma omp simd
                          for (Index i = begin; i < end; ++i)
                          {
                            to.real[i] += factor.real() * from.real[i] - factor.imag() * from.imaginary[i];
                            to.imaginary[i] += factor.real() * from.imaginary[i] + factor.imag() * from.real[i];
                          }
                        }
                    });
  return result;
}

double EstimateSampleNoise(const KSpace& scan)
{
  if (scan.noise.GetNumberOfComponents() > 0)
    return std::sqrt(GetCoilCovariance(scan.noise).trace().real() / (2 * scan.GetNumberOfCoils()));
  Mask outer = FindMeasured(scan.samples);
  const Grid image = scan.GetImageGrid();
  const double limit = GetQuantile(SampleValues(
                                       std::ssize(outer), [&](Index i) { return outer[i] != 0; },
                                       [&](Index i) { return GetRadius(scan, image, i); }),
                                   0.8);
  for (Index i = 0; i < std::ssize(outer); ++i)
    outer[i] = outer[i] != 0 && GetRadius(scan, image, i) >= limit * (1 - 1e-6) ? 1 : 0;
  // Smooth sensitivities leave some combinations of the coils with next to no signal.
  const Eigen::VectorXd variances = Eigensolver(GetCoilCovariance(scan.samples, outer)).eigenvalues();
  const Index dead = (variances.array() <= 1e-10 * variances.maxCoeff()).count();
  return dead < variances.size() ? std::sqrt(variances[dead + (variances.size() - dead) / 4] / 2) : 0;
}

Matrix ChooseCoilBasis(const KSpace& scan, int count)
{
  const int coils = scan.GetNumberOfCoils();
  if (count < 0 || count > coils)
    throw Error("there are " + std::to_string(coils) + " coils, which cannot be compressed to " +
                std::to_string(count));
  Matrix basis = Matrix::Identity(coils, coils);
  if (scan.noise.GetNumberOfComponents() > 0 && scan.noise.GetGrid().GetNumberOfVoxels() >= 4 * coils)
  {
    Matrix covariance = GetCoilCovariance(scan.noise);
    if (const double mean = covariance.trace().real() / coils; mean > 0)
    {
      covariance = covariance / mean + 1e-4 * basis; // a dead coil has no noise to amplify
      basis = Eigensolver(covariance).operatorInverseSqrt();
    }
  }
  constexpr int few = 8;
  if (count == coils || (count == 0 && coils <= few))
    return basis;

  const Eigensolver eigen(basis * GetCoilCovariance(scan.samples, FindMeasured(scan.samples)) * basis.adjoint());
  if (count == 0)
  {
    const Eigen::VectorXd energies = eigen.eigenvalues().array() - eigen.eigenvalues()[0];
    for (count = few; count < coils && energies.tail(count).sum() < 0.999 * energies.sum();)
      ++count;
  }
  return eigen.eigenvectors().rightCols(count).adjoint() * basis;
}

void ChangeCoils(KSpace& scan, const Matrix& basis, int threads)
{
  if (basis.rows() != basis.cols() || !basis.isIdentity())
    for (Field* field : {&scan.samples, &scan.sensitivities, &scan.calibration, &scan.noise})
      *field = MixCoils(basis, *field, threads);
}

void RestoreNorm(Field& sensitivities, const Matrix& basis, int threads)
{
  const Field original = MixCoils(basis.adjoint() * (basis * basis.adjoint()).inverse(), sensitivities, threads);
  for (Index i = 0; i < original.GetGrid().GetNumberOfVoxels(); ++i)
  {
    float squares = 0;
    for (int c = 0; c < original.GetNumberOfComponents(); ++c)
      squares += original.GetComponent(c)[i] * original.GetComponent(c)[i];
    for (int c = 0; c < sensitivities.GetNumberOfComponents() && squares > 0; ++c)
      sensitivities.GetComponent(c)[i] /= std::sqrt(squares);
  }
}

Field GetReferencePhase(const Field& sensitivities)
{
  Matrix principal = Eigensolver(GetCoilCovariance(sensitivities)).eigenvectors().rightCols(1);
  Index largest = 0;
  principal.col(0).cwiseAbs().maxCoeff(&largest);
  principal *= std::polar(1.0, -std::arg(principal(largest, 0)));
  Field phase = MixCoils(principal.adjoint(), sensitivities, 1);
  for (Index i = 0; i < phase.GetGrid().GetNumberOfVoxels(); ++i)
    GetCoil(phase).Set(i, std::polar(1.0F, std::arg(GetCoil(phase)[i])));
  return phase;
}

} // namespace hotv::detail
