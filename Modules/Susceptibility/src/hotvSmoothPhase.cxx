#include "hotvSmoothPhase.h"

#include "hotvPhaseUnwrapping.h"

#include <Eigen/Dense>

#include <complex>
#include <numeric>

namespace hotv::detail
{

namespace
{

/** About so many voxels take part. */
constexpr Index Samples = 30000;

} // namespace

SmoothPhase::SmoothPhase(const Field& phase, const Field& weights, const Mask& mask) : m_Grid(phase.GetGrid())
{
  using Vector = Eigen::Matrix<double, Terms, 1>;
  const float* angles = phase.GetComponent(0);
  std::vector<Index> voxels;
  const Index step = std::ranges::count(mask, 1) / Samples / 2 * 2 + 1;
  for (Index i = 0, seen = 0; i < std::ssize(mask); ++i)
    if (mask[i] != 0 && seen++ % step == 0)
      voxels.push_back(i);

  // The steps to the neighbours give the plane without unwrapping. Then the rest is small, and wraps no more.
  Eigen::Map<Vector> coefficients(m_Coefficients.data());
  for (int a = 0; a < 3; ++a)
  {
    std::complex<double> sum;
    for (const Index i : voxels)
      if (const Index next = i + m_Grid.GetStride(a); mask[next] != 0)
        sum += std::polar<double>(weights.GetComponent(0)[i], angles[next] - angles[i]);
    coefficients[1 + a] = std::arg(sum) * static_cast<double>(m_Grid.size[a]);
  }
  Eigen::Matrix<double, Terms, Terms> normal;
  for (int round = 0; round < 4; ++round)
  {
    std::complex<double> mean;
    for (const Index i : voxels)
      mean += std::polar<double>(weights.GetComponent(0)[i], angles[i] - Get(i));
    normal.setZero();
    Vector right = Vector::Zero();
    for (const Index i : voxels)
    {
      const Vector terms(GetTerms(i).data());
      const double rest = Wrap(angles[i] - Get(i) - static_cast<float>(std::arg(mean)));
      // Vessels and fat do not follow the polynomial, and count less the farther they are from it.
      const double weight = weights.GetComponent(0)[i] / (1 + std::pow(rest / 0.3, 2));
      normal.noalias() += weight * terms * terms.transpose();
      right += weight * rest * terms;
    }
    coefficients += normal.completeOrthogonalDecomposition().solve(right);
    coefficients[0] = 0;
  }
  const Eigen::Vector3d center = normal.block<3, 1>(1, 0) / normal(0, 0);
  const Eigen::Matrix3d spread = normal.block<3, 3>(1, 1) / normal(0, 0) - center * center.transpose();
  m_Tilt = std::sqrt(std::max(0.0, coefficients.segment<3>(1).dot(spread * coefficients.segment<3>(1))));
}

float SmoothPhase::Get(Index voxel) const
{
  const std::array<double, Terms> terms = GetTerms(voxel);
  return static_cast<float>(std::inner_product(terms.begin(), terms.end(), m_Coefficients.begin(), 0.0));
}

std::array<double, SmoothPhase::Terms> SmoothPhase::GetTerms(Index voxel) const
{
  const Coordinates at = m_Grid.ToCoordinates(voxel);
  const auto get = [&](int a) { return static_cast<double>(at[a]) / static_cast<double>(m_Grid.size[a]) - 0.5; };
  const double x = get(0);
  const double y = get(1);
  const double z = get(2);
  return {1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z};
}

} // namespace hotv::detail
