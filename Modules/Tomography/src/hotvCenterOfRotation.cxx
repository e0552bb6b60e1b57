#include "hotvParallelBeam.h"

#include "detail/hotvStatistics.h"

#include <Eigen/Dense>

#include <numbers>

namespace hotv
{
namespace
{

/** One column for each angle: the sum over the slices. */
using Profiles = Eigen::MatrixXd;

constexpr double Radians = std::numbers::pi / 180;

/** The centre of mass falls on  center + x cos t + y sin t,  if all of the mass is seen. */
std::optional<double> FollowMass(const Profiles& profiles, const std::vector<double>& angles)
{
  const Index bins = profiles.rows();
  const Index count = profiles.cols();
  const Index rim = std::max<Index>(2, bins / 50);
  const Eigen::VectorXd positions = Eigen::VectorXd::LinSpaced(bins, 0, static_cast<double>(bins - 1));
  const Eigen::ArrayXd left = profiles.topRows(rim).colwise().mean();
  const Eigen::ArrayXd right = profiles.bottomRows(rim).colwise().mean();
  // The rims show air if they are low, and alike. Its level would pull the centre toward the middle.
  const double height = profiles.mean() - (left + right).mean() / 2;
  if (!(height > 0) || std::sqrt((left - right).square().mean()) > 0.05 * height || left.mean() > 2 * height)
    return std::nullopt;

  Eigen::MatrixXd design(count, 3);
  Eigen::VectorXd centers(count);
  Eigen::ArrayXd masses(count);
  for (Index n = 0; n < count; ++n)
  {
    const Eigen::VectorXd mass = profiles.col(n).array() - (left[n] + right[n]) / 2;
    masses[n] = mass.sum();
    centers[n] = mass.dot(positions) / masses[n];
    design.row(n) << 1, std::cos(angles[n] * Radians), std::sin(angles[n] * Radians);
  }
  const Eigen::Matrix3d inverse = (design.transpose() * design).inverse();
  const Eigen::Vector3d path = inverse * design.transpose() * centers;
  const double error =
      std::sqrt((design * path - centers).squaredNorm() / static_cast<double>(count - 3) * inverse(0, 0));
  const bool isConserved = std::sqrt((masses - masses.mean()).square().mean()) < 0.05 * masses.mean();
  const bool isCertain = isConserved && error < 0.5 && path[0] >= 0 && path[0] <= static_cast<double>(bins - 1);
  return isCertain ? std::optional(path[0]) : std::nullopt;
}

/** A view, mirrored about the centre, continues the views on the other side. */
std::optional<double> MatchOpposites(const Profiles& profiles, const std::vector<double>& angles)
{
  const Index bins = profiles.rows();
  const auto getOffset = [&](Index n, Index from) { return std::remainder(angles[n] - angles[from] - 180, 360.0); };
  std::vector<std::pair<Index, Eigen::VectorXd>> pairs;
  for (Index from = 0; from < profiles.cols(); ++from)
  {
    // The two views that lie nearest to the opposite one predict it.
    std::array<Index, 2> nearest{from, from};
    for (int k = 0; k < 2; ++k)
      for (Index n = 0; n < profiles.cols(); ++n)
        if (std::abs(getOffset(n, from)) < std::abs(getOffset(nearest[k], from)) &&
            (k == 0 || std::abs(getOffset(n, from) - getOffset(nearest[0], from)) > 0.1))
          nearest[k] = n;
    const double first = getOffset(nearest[0], from);
    const double share = first / (first - getOffset(nearest[1], from));
    if (std::abs(first) <= 6 && std::abs(share) < 1.01)
      pairs.emplace_back(from, (1 - share) * profiles.col(nearest[0]) + share * profiles.col(nearest[1]));
  }
  // Bin j is the mirror image of bin sum - j, where sum is twice the centre.
  std::vector<float> misfits;
  const Index lowest = bins / 2;
  for (Index sum = lowest; sum <= 2 * (bins - 1) - lowest && !pairs.empty(); ++sum)
  {
    const Index first = std::max<Index>(0, sum - bins + 1);
    const Index length = sum - 2 * first + 1;
    double misfit = 0;
    double variation = 0;
    for (const auto& [from, opposite] : pairs)
    {
      const auto own = profiles.col(from).segment(first, length).array();
      misfit += (own - opposite.segment(first, length).reverse().array()).square().sum();
      variation += (own - own.mean()).square().sum();
    }
    misfits.push_back(variation > 0 ? static_cast<float>(misfit / variation) : 2);
  }
  const Index best = std::ranges::min_element(misfits) - misfits.begin();
  if (best == 0 || best + 1 >= std::ssize(misfits) || misfits[best] > 0.25 * detail::GetQuantile(misfits, 0.5))
    return std::nullopt;
  const double curvature = misfits[best - 1] - 2.0 * misfits[best] + misfits[best + 1];
  return (static_cast<double>(lowest + best) + (misfits[best - 1] - misfits[best + 1]) / (2 * curvature)) / 2;
}

} // namespace

std::optional<double> FindCenterOfRotation(const Field& sinograms, const std::vector<double>& angles)
{
  const Grid& grid = sinograms.GetGrid();
  const ParallelBeam beam = ParallelBeam{angles}.Complete(grid);
  if (grid.size[0] < 8 || grid.size[1] < 5)
    return std::nullopt;
  Profiles profiles = Profiles::Zero(grid.size[0], grid.size[1]);
  for (Index z = 0; z < grid.size[2]; ++z)
    profiles +=
        Eigen::Map<const Eigen::MatrixXf>(sinograms.GetComponent(0) + z * profiles.size(), grid.size[0], grid.size[1])
            .cast<double>();
  const std::optional<double> center = FollowMass(profiles, beam.angles);
  return center ? center : MatchOpposites(profiles, beam.angles);
}

} // namespace hotv
