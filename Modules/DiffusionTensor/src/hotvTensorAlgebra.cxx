#include "hotvTensorAlgebra.h"

#include <Eigen/Eigenvalues>

namespace hotv::detail
{

Matrix6 Quadratic::GetCurvature(Index voxel) const
{
  Matrix6 matrix = Matrix6::Identity();
  for (int row = 0, entry = 0; row < 6 && curvature.GetNumberOfComponents() > 0; ++row)
    for (int column = 0; column <= row; ++column)
      matrix(row, column) = matrix(column, row) = curvature.GetComponent(entry++)[voxel];
  return matrix;
}

void Quadratic::SetCurvature(Index voxel, const Matrix6& matrix)
{
  for (int row = 0, entry = 0; row < 6; ++row)
    for (int column = 0; column <= row; ++column)
      curvature.GetComponent(entry++)[voxel] = static_cast<float>(matrix(row, column));
}

Vector6 ProjectOntoCone(const Vector6& tensor, double least, double share)
{
  constexpr double root = std::numbers::sqrt2;
  const Vector6& t = tensor;
  Eigen::Matrix3d m;
  m << t[0], t[1] / root, t[2] / root, t[1] / root, t[3], t[4] / root, t[2] / root, t[4] / root, t[5];
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> eigen;
  const Eigen::Vector3d values = eigen.computeDirect(m).eigenvalues();
  least = std::max(least, share * values[2]);
  if (values[0] >= least)
    return tensor;
  m = eigen.eigenvectors() * values.cwiseMax(least).asDiagonal() * eigen.eigenvectors().transpose();
  return (Vector6() << m(0, 0), root * m(0, 1), root * m(0, 2), m(1, 1), root * m(1, 2), m(2, 2)).finished();
}

} // namespace hotv::detail
