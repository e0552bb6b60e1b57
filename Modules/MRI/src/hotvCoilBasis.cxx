#include "hotvCoilBasis.h"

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

Matrix FindWhitening(const KSpace& scan)
{
  const int coils = scan.GetNumberOfCoils();
  Matrix identity = Matrix::Identity(coils, coils);
  if (scan.noise.GetNumberOfComponents() == 0 || scan.noise.GetGrid().GetNumberOfVoxels() < 4 * coils)
    return identity;
  const Matrix covariance = GetCoilCovariance(scan.noise);
  const double mean = covariance.trace().real() / coils;
  // A dead coil has no noise to amplify.
  return mean > 0 ? Eigensolver(covariance / mean + 1e-4 * identity).operatorInverseSqrt() : identity;
}

Matrix ChooseCoilBasis(const KSpace& scan, int count)
{
  const int coils = scan.GetNumberOfCoils();
  if (count < 0 || count > coils)
    throw Error("there are " + std::to_string(coils) + " coils, which cannot be compressed to " +
                std::to_string(count));
  Matrix basis = FindWhitening(scan);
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
    for (Field* field : {&scan.samples, &scan.sensitivities, &scan.secondSensitivities, &scan.calibration, &scan.noise})
      *field = MixCoils(basis, *field, threads);
}

void CompressColumns(Field& sensitivities, Field& values, int threads)
{
  const int coils = sensitivities.GetNumberOfComponents() / 2;
  const Index width = sensitivities.GetGrid().size[0];
  const auto getColumn = [&](const Field& field, Index x)
  {
    Field column(Grid{{field.GetGrid().GetNumberOfVoxels() / width, 1, 1, 1}}, field.GetNumberOfComponents());
    for (Index i = 0; i < std::ssize(column.GetValues()); ++i)
      column.GetValues()[i] = field.GetValues()[i * width + x];
    return column;
  };
  std::vector<Eigensolver> columns(width);
  ParallelFor(width, threads, [&](Index x) { columns[x].compute(GetCoilCovariance(getColumn(sensitivities, x))); });
  Eigen::VectorXd powers = Eigen::VectorXd::Zero(coils);
  for (const Eigensolver& column : columns)
    powers += column.eigenvalues();
  int count = 1;
  while (count < coils && powers.head(coils - count).sum() > 1e-4 * powers.sum())
    ++count;
  if (count == coils)
    return;
  for (Field* field : {&sensitivities, &values})
  {
    Field fewer(field->GetGrid(), 2 * count);
    ParallelForRanges(width, 16, threads,
                      [&](Index begin, Index end)
                      {
                        for (Index x = begin; x < end; ++x)
                        {
                          const Field own =
                              MixCoils(columns[x].eigenvectors().rightCols(count).adjoint(), getColumn(*field, x), 1);
                          for (Index i = 0; i < std::ssize(own.GetValues()); ++i)
                            fewer.GetValues()[i * width + x] = own.GetValues()[i];
                        }
                      });
    *field = std::move(fewer);
  }
}

Field RestoreCoils(const Field& coils, const Matrix& basis, int threads)
{
  return MixCoils(basis.adjoint() * (basis * basis.adjoint()).inverse(), coils, threads);
}

void RestoreNorm(Field& sensitivities, const Matrix& basis, int threads)
{
  const Field original = RestoreCoils(sensitivities, basis, threads);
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

void TurnCoils(Field& coils, const Field& phase, bool isReversed)
{
  Field turn = phase;
  const Index voxels = phase.GetGrid().GetNumberOfVoxels();
  if (isReversed)
    std::transform(turn.GetComponent(1), turn.GetComponent(2), turn.GetComponent(1), std::negate<>());
  for (int c = 0; 2 * c < coils.GetNumberOfComponents(); ++c)
    for (Index t = 0; t < coils.GetGrid().size[3]; ++t)
      Multiply(GetCoil(turn), GetCoil(coils, c) + t * voxels, GetCoil(coils, c) + t * voxels, voxels);
}

} // namespace hotv::detail
