#ifndef hotvManifolds_h
#define hotvManifolds_h

#include "hotvDenoiseOnManifold.h"
#include "hotvError.h"

#include <Eigen/Dense>

#include <numbers>
#include <sstream>

// Each manifold has points, tangents whose Euclidean norm is their length, and transports, which take a tangent along
// a geodesic. Move carries a point's tangents along, so that what is stored for it stays valid as it moves a little.

namespace hotv::detail
{

struct Circle
{
  static constexpr int Components = 1;
  static constexpr int Dimension = 1;
  using Values = Eigen::Matrix<double, 1, 1>;
  using Point = double;
  using Tangent = Eigen::Matrix<float, 1, 1>;
  struct Transport
  {
    Tangent Forth(const Tangent& v) const { return v; }
  };

  static std::optional<Point> Read(const Values& values)
  {
    return values[0] > -std::numbers::pi - 0.01 && values[0] < 2 * std::numbers::pi + 0.01 ? std::optional(values[0])
                                                                                           : std::nullopt;
  }
  static Values Write(Point a) { return Values(Wrap(a)); }
  static Tangent Log(Point a, Point b) { return Tangent(static_cast<float>(Wrap(b - a))); }
  static Point Move(Point a, const Tangent& v) { return a + v[0]; }
  static Transport Connect(Point /*a*/, Point /*b*/) { return {}; }
  static Tangent Project(Point /*a*/, const Tangent& v) { return v; }
  /** In an orthonormal basis. */
  static Tangent GetCoordinates(Point /*a*/, const Tangent& v) { return v; }

  static double Wrap(double angle)
  {
    constexpr double turn = 2 * std::numbers::pi;
    return angle - turn * static_cast<double>(static_cast<Index>(angle / turn + std::copysign(0.5, angle)));
  }
};

struct Sphere
{
  static constexpr int Components = 3;
  static constexpr int Dimension = 2;
  using Values = Eigen::Vector3d;
  using Point = Eigen::Vector3f;
  using Tangent = Eigen::Vector3f;
  /** Between tangents, the transport is the reflection that swaps a with the opposite of b. */
  struct Transport
  {
    Tangent Forth(const Tangent& v) const { return v - 2 * axis.dot(v) * axis; }
    Eigen::Vector3f axis;
  };

  static std::optional<Point> Read(const Values& values)
  {
    return std::abs(values.norm() - 1) < 0.02 ? std::optional<Point>(values.normalized().cast<float>()) : std::nullopt;
  }
  static Values Write(const Point& a) { return a.cast<double>().normalized(); }
  static Tangent Log(const Point& a, const Point& b)
  {
    const Tangent across = Project(a, b - a);
    const float sine = across.norm();
    return sine > 1e-12F ? Tangent(std::atan2(sine, a.dot(b)) / sine * across) : across;
  }
  static Point Move(const Point& a, const Tangent& v)
  {
    const float square = v.squaredNorm();
    if (square < 0.01F)
      return (a + (1 + square * (1.0F / 3 + 2.0F / 15 * square)) * v).normalized();
    const float angle = std::sqrt(square);
    return (std::cos(angle) * a + std::sin(angle) / angle * v).normalized();
  }
  static Transport Connect(const Point& a, const Point& b) { return {(a + b).normalized()}; }
  static Tangent Project(const Point& a, const Tangent& v) { return v - a.dot(v) * a; }
  static Eigen::Vector2f GetCoordinates(const Point& a, const Tangent& v)
  {
    const Tangent first = a.unitOrthogonal();
    return {first.dot(v), a.cross(first).dot(v)};
  }
};

/** A tensor X is held as a factor G with X = G G', and a tangent V as the symmetric S with V = G S G'. */
struct PositiveTensors
{
  static constexpr int Components = 6;
  static constexpr int Dimension = 6;
  using Values = Eigen::Matrix<double, 6, 1>;
  using Point = Eigen::Matrix3d;
  using Tangent = Eigen::Matrix<float, 6, 1>;
  struct Transport
  {
    Tangent Forth(const Tangent& v) const { return Pack(rotation * Unpack(v) * rotation.transpose()); }
    Eigen::Matrix3d rotation;
  };

  static std::optional<Point> Read(const Values& v)
  {
    const Eigen::SelfAdjointEigenSolver<Point> parts(Point{{v[0], v[1], v[2]}, {v[1], v[3], v[4]}, {v[2], v[4], v[5]}});
    return parts.eigenvalues()[0] > 1e-6 * parts.eigenvalues()[2] ? std::optional(parts.operatorSqrt()) : std::nullopt;
  }
  static Values Write(const Point& a)
  {
    const Point x = a * a.transpose();
    return Values{{x(0, 0), x(0, 1), x(0, 2), x(1, 1), x(1, 2), x(2, 2)}};
  }
  static Tangent Log(const Point& a, const Point& b)
  {
    const Point relative = a.inverse() * b;
    const Point x = relative * relative.transpose();
    // Near the identity, the series of 2 atanh((x - 1) / (x + 1)) is faster than the eigenvalues.
    if (const Point z = (x - Point::Identity()) * (x + Point::Identity()).inverse(); z.squaredNorm() < 0.06)
    {
      const Point square = z * z;
      return Pack(z * (2 * Point::Identity() +
                       square * (2.0 / 3 * Point::Identity() + square * (0.4 * Point::Identity() + 2.0 / 7 * square))));
    }
    Eigen::SelfAdjointEigenSolver<Point> parts;
    parts.computeDirect(x);
    return Pack(parts.eigenvectors() * parts.eigenvalues().array().max(1e-30).log().matrix().asDiagonal() *
                parts.eigenvectors().transpose());
  }
  static Point Move(const Point& a, const Tangent& v)
  {
    int halvings = 0;
    Point half = Unpack(v) / 2;
    for (; half.squaredNorm() > 0.02 && halvings < 20; ++halvings)
      half /= 2;
    Point power = Point::Identity() + half * (Point::Identity() + half * (Point::Identity() / 2 + half / 6));
    for (; halvings > 0; --halvings)
      power = (power * power).eval();
    return a * power;
  }
  /** The rotation in the polar form of the one factor over the other, by Newton's iteration. */
  static Transport Connect(const Point& a, const Point& b)
  {
    Point rotation = b.inverse() * a;
    for (double change = 1; change > 1e-5;)
    {
      const Point step = (rotation.inverse().transpose() - rotation) / 2;
      rotation += step;
      change = step.squaredNorm();
    }
    return {rotation};
  }
  static Tangent Project(const Point& /*a*/, const Tangent& v) { return v; }
  static Tangent GetCoordinates(const Point& /*a*/, const Tangent& v) { return v; }

  static Tangent Pack(const Point& s)
  {
    constexpr double root = std::numbers::sqrt2;
    return Values{{s(0, 0), root * s(0, 1), root * s(0, 2), s(1, 1), root * s(1, 2), s(2, 2)}}.cast<float>();
  }
  static Point Unpack(const Tangent& v)
  {
    constexpr double root = std::numbers::sqrt2 / 2;
    return Point{{v[0], root * v[1], root * v[2]}, {root * v[1], v[3], root * v[4]}, {root * v[2], root * v[4], v[5]}};
  }
};

/** Calls `visit` with an object of the manifold's type. */
template <typename Visit>
auto WithManifold(Manifold manifold, Visit visit)
{
  return manifold == Manifold::Circle   ? visit(Circle())
         : manifold == Manifold::Sphere ? visit(Sphere())
                                        : visit(PositiveTensors());
}

/** The points of an image's voxels. Zero vectors and tensors leave the mask. Throws hotv::Error for any other value
 * that is off the manifold. */
template <typename M>
std::vector<typename M::Point> ReadPoints(MaskedField& image)
{
  const std::string wanted = M::Components == 1   ? "an angle in radians"
                             : M::Components == 3 ? "a unit vector"
                                                  : "a positive definite tensor";
  if (image.values.GetNumberOfComponents() != M::Components)
    throw Error("a voxel has " + std::to_string(image.values.GetNumberOfComponents()) + " components, and " + wanted +
                " has " + std::to_string(M::Components));
  const Grid& grid = image.values.GetGrid();
  image.ExcludeNonFinite();
  image.mask.resize(grid.GetNumberOfVoxels(), 1);
  std::vector<typename M::Point> points(image.mask.size());
  for (Index i = 0; i < std::ssize(points); ++i)
  {
    typename M::Values values;
    for (int c = 0; c < M::Components; ++c)
      values[c] = image.values.GetComponent(c)[i];
    if (M::Components > 1 && values.isZero(0))
      image.mask[i] = 0;
    if (image.mask[i] == 0)
      continue;
    const std::optional<typename M::Point> point = M::Read(values);
    if (!point)
    {
      std::ostringstream text;
      text << "a voxel holds " << values.transpose().format(Eigen::IOFormat(4, Eigen::DontAlignCols, ", "))
           << ", which is not " << wanted;
      throw Error(text.str());
    }
    points[i] = *point;
  }
  return points;
}

} // namespace hotv::detail

#endif
