#ifndef hotvVector3_h
#define hotvVector3_h

#include <Eigen/Core>
#include <Eigen/Geometry>

#include <array>

namespace hotv::detail
{

/** A point or direction in space. Eigen leaves a vector without an initialiser unset, so give it Vector3::Zero().
 * Public interfaces take std::array instead: ITK's tensor and ImageIO headers bring another version of Eigen, and one
 * source file cannot include both. */
using Vector3 = Eigen::Vector3d;

inline double Determinant(const Vector3& a, const Vector3& b, const Vector3& c)
{
  return a.cross(b).dot(c);
}

/** NaN for zero, so that a check of the result notices; Eigen's own gives zero. */
inline Vector3 Normalize(const Vector3& a)
{
  return a / a.norm();
}

/** A unit vector, or zero. */
inline std::array<double, 3> ToDirection(const Vector3& a)
{
  const Vector3 unit = a.norm() > 0 ? Normalize(a) : Vector3::Zero();
  return {unit.x(), unit.y(), unit.z()};
}

/** Without the entry for time. */
inline Vector3 ToVector3(const std::array<double, 4>& a)
{
  return {a[0], a[1], a[2]};
}

inline std::array<double, 4> ToVector4(const Vector3& a)
{
  return {a.x(), a.y(), a.z(), 0};
}

} // namespace hotv::detail

#endif
