#include "detail/hotvGridFrame.h"

#include <Eigen/SVD>

namespace hotv::detail
{

TensorFrame GetGridFrame(const Geometry& geometry)
{
  Eigen::Matrix3d axes;
  for (int n = 0; n < 9; ++n)
    axes(n / 3, n % 3) = geometry.axes[n / 3][n % 3];
  const Eigen::JacobiSVD<Eigen::Matrix3d> parts(axes, Eigen::ComputeFullU | Eigen::ComputeFullV);
  axes = parts.matrixU() * parts.matrixV().transpose();
  TensorFrame frame{};
  for (int n = 0; n < 9; ++n)
    frame[n / 3][n % 3] = axes(n / 3, n % 3);
  return frame;
}

} // namespace hotv::detail
