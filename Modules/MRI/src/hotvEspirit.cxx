#include "hotvEspirit.h"

#include "detail/hotvThreads.h"
#include "hotvCoilKernels.h"

#include <Eigen/Eigenvalues>

#include <numbers>

namespace hotv::detail
{
namespace
{

using Matrix = Eigen::MatrixXcf;

/** Of the largest eigenvalue of the patches, the share from which on they are signal. */
constexpr float SignalShare = 5e-4F;
/** Below this eigenvalue a voxel is empty. */
constexpr float Crop = 0.9F;
constexpr int PowerIterations = 12;

/** An orthonormal basis of the patches, with a row for each coil at each point of a patch. */
Matrix FindPatchBasis(const Field& block, const Grid& patch)
{
  const Grid& grid = block.GetGrid();
  const int coils = block.GetNumberOfComponents() / 2;
  Grid places;
  for (int a = 0; a < 3; ++a)
    places.size[a] = grid.size[a] - patch.size[a] + 1;
  Matrix patches(patch.GetNumberOfVoxels() * coils, places.GetNumberOfVoxels());
  std::complex<float>* next = patches.data();
  ForEachVoxel(places.size,
               [&](const Coordinates& place)
               {
                 ForEachVoxel(patch.size,
                              [&](const Coordinates& at)
                              {
                                for (int c = 0; c < coils; ++c)
                                  *next++ = GetCoil(block, c)[grid.ToOffset(Add(place, at))];
                              });
               });
  patches /= patches.cwiseAbs().maxCoeff();
  const bool isWide = patches.cols() >= patches.rows();
  const Eigen::SelfAdjointEigenSolver<Matrix> eigen(isWide ? Matrix(patches * patches.adjoint())
                                                           : Matrix(patches.adjoint() * patches));
  const Eigen::VectorXf& values = eigen.eigenvalues();
  // Most of the patches' directions hold noise alone, and its eigenvalues reach a few times their median.
  const float floor =
      std::min(0.02F * values.maxCoeff(), std::max(SignalShare * values.maxCoeff(), 4 * values[values.size() / 2]));
  const Matrix kept =
      eigen.eigenvectors().rightCols((values.array() > (coils >= 4 ? floor : SignalShare * values.maxCoeff())).count());
  return isWide ? kept : Matrix(Matrix(patches * kept).colwise().normalized());
}

/** exp(2 pi i shift position / length), with a row for each shift between two points of a patch. */
Matrix GetWaves(Index width, Index length)
{
  Matrix waves(2 * width - 1, length);
  for (Index shift = 1 - width; shift < width; ++shift)
    for (Index x = 0; x < length; ++x)
    {
      const Index cycles = shift * (x - length / 2) % length;
      waves(shift + width - 1, x) =
          std::polar(1.0, 2 * std::numbers::pi * static_cast<double>(cycles) / static_cast<double>(length));
    }
  return waves;
}

void FindLeading(const Eigen::Map<const Matrix>& matrix, Field& maps, Index voxel, Eigen::VectorXcf& vector,
                 Eigen::VectorXcf& work)
{
  for (int c = 0; c < vector.size(); ++c)
    vector[c] = GetCoil(maps, c)[voxel];
  vector.stableNormalize();
  float value = 0;
  for (int n = 0; n < PowerIterations; ++n)
  {
    work.noalias() = matrix * vector;
    value = work.norm();
    vector = work / std::max(value, 1e-20F);
  }
  for (int c = 0; c < vector.size(); ++c)
    GetCoil(maps, c).Set(voxel, value > Crop ? vector[c] : 0);
}

} // namespace

void RefineByEspirit(const Field& block, Field& maps, int threads)
{
  const Grid& grid = maps.GetGrid();
  const Index coils = maps.GetNumberOfComponents() / 2;
  Grid patch;
  Grid shifts;
  for (int a = 0; a < 3; ++a)
  {
    const Index length = block.GetGrid().size[a];
    patch.size[a] = std::min<Index>(length / 3 + 1, block.GetGrid().GetNumberOfAxes() == 3 ? 4 : 6);
    shifts.size[a] = 2 * patch.size[a] - 1;
  }
  const Matrix basis = FindPatchBasis(block, patch);
  const Matrix projection = basis * basis.adjoint() / static_cast<float>(patch.GetNumberOfVoxels());

  // In the image the projection is a matrix at each voxel: a trigonometric polynomial, summed one axis at a time.
  Matrix coefficients = Matrix::Zero(coils * coils, shifts.GetNumberOfVoxels());
  for (Index p = 0; p < patch.GetNumberOfVoxels(); ++p)
    for (Index q = 0; q < patch.GetNumberOfVoxels(); ++q)
    {
      Coordinates shift{};
      for (int a = 0; a < 3; ++a)
        shift[a] = patch.ToCoordinates(p)[a] - patch.ToCoordinates(q)[a] + patch.size[a] - 1;
      coefficients.col(shifts.ToOffset(shift)).reshaped(coils, coils) +=
          projection.block(p * coils, q * coils, coils, coils);
    }
  std::array<Matrix, 3> waves;
  for (int a = 0; a < 3; ++a)
    waves[a] = GetWaves(patch.size[a], grid.size[a]);
  const auto sumLastAxis = [&](const Matrix& terms, int axis, Index position) -> Matrix
  {
    return Eigen::Map<const Matrix>(terms.data(), terms.size() / shifts.size[axis], shifts.size[axis]) *
           waves[axis].col(position);
  };
  for (Index z = 0; z < grid.size[2]; ++z)
  {
    const Matrix plane = sumLastAxis(coefficients, 2, z);
    ParallelFor(grid.size[1], threads,
                [&](Index y)
                {
                  const Matrix line = sumLastAxis(plane, 1, y);
                  const Matrix row = Eigen::Map<const Matrix>(line.data(), coils * coils, shifts.size[0]) * waves[0];
                  Eigen::VectorXcf vector(coils);
                  Eigen::VectorXcf work(coils);
                  for (Index x = 0; x < grid.size[0]; ++x)
                    FindLeading({row.col(x).data(), coils, coils}, maps, grid.ToOffset({x, y, z}), vector, work);
                });
  }
}

} // namespace hotv::detail
