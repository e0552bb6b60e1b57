#ifndef hotvVector3_h
#define hotvVector3_h

#include "detail/hotvImageHeader.h"

#include <cmath>

namespace hotv::detail
{

/** A point or direction in the patient. A matrix library would cost more build time than these few lines save. */
struct Vector3
{
  double x = 0;
  double y = 0;
  double z = 0;
};

inline Vector3 operator+(const Vector3& a, const Vector3& b)
{
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}

inline Vector3 operator-(const Vector3& a, const Vector3& b)
{
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}

inline Vector3 operator*(double factor, const Vector3& a)
{
  return {factor * a.x, factor * a.y, factor * a.z};
}

inline double Dot(const Vector3& a, const Vector3& b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

inline Vector3 Cross(const Vector3& a, const Vector3& b)
{
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline double Determinant(const Vector3& a, const Vector3& b, const Vector3& c)
{
  return Dot(Cross(a, b), c);
}

inline double Norm(const Vector3& a)
{
  return std::sqrt(Dot(a, a));
}

inline Vector3 Normalize(const Vector3& a)
{
  const double norm = Norm(a);
  return {a.x / norm, a.y / norm, a.z / norm};
}

/** A unit vector, or zero. */
inline std::array<double, 3> ToDirection(const Vector3& a)
{
  const Vector3 unit = Norm(a) > 0 ? Normalize(a) : Vector3();
  return {unit.x, unit.y, unit.z};
}

inline Vector3 ToVector3(const Vector4& a)
{
  return {a[0], a[1], a[2]};
}

inline Vector4 ToVector4(const Vector3& a)
{
  return {a.x, a.y, a.z, 0};
}

} // namespace hotv::detail

#endif
