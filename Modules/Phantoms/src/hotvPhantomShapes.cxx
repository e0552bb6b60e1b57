#include "detail/hotvPhantomShapes.h"

#include <algorithm>
#include <cmath>

namespace hotv::detail
{
namespace
{

/** Zero at the centre of an ellipsoid and one on its surface. */
double Radius(const Place& place, const Place& center, const Place& semiAxes)
{
  return (place - center).cwiseQuotient(semiAxes).norm();
}

constexpr double Air = 0;
constexpr double Bone = 18;
constexpr double Fluid = 40;
constexpr double GreyMatter = 115;
constexpr double WhiteMatter = 175;
constexpr double Fat = 225;

/** `depth` is the radius within the head. */
double Brain(const Place& place, double depth)
{
  const double x = place.x();
  const double y = place.y();
  const double z = place.z();
  const double lesion = Radius(place, {0.3, 0.33, 0.04}, {0.09, 0.1, 0.14});
  if (lesion < 1)
    return 235 - 110 * (1 - lesion * lesion);
  // The ventricles curve away from the midline at both ends.
  const Place mirrored{std::abs(x), y, z};
  if (Radius(mirrored, {0.065 + 0.9 * y * y, 0, 0.08 - 1.1 * y * y}, {0.05, 0.34, 0.17}) < 1)
    return Fluid;
  const double nucleus = Radius(mirrored, {0.23, -0.02, -0.06}, {0.075, 0.16, 0.2});
  if (nucleus < 1)
    return 125 + 20 * nucleus * nucleus;

  // Sulci follow the zeros of a wave pattern on the surface, and grey matter lines them.
  const double scale = 1 / std::max(depth, 0.1);
  const double u = x * scale;
  const double v = y * scale;
  const double w = z * scale;
  const double wave =
      std::sin(10 * v + 7 * w + 6 * std::abs(u) + 1.8 * std::sin(7 * w - 4 * v + 1) + 1.6 * std::sin(8 * u));
  const double toSulcus = std::hypot(0.075 * wave, std::max(0.64 - depth, 0.0));
  const double toFissure = std::hypot(x, std::max(0.42 - depth, 0.0));
  const double toFluid = std::min({0.83 - depth, toSulcus - 0.01, toFissure - 0.012});
  return toFluid < 0 ? Fluid : toFluid < 0.038 ? GreyMatter : WhiteMatter;
}

double Tissue(const Place& place)
{
  const Place mirrored{std::abs(place.x()), place.y(), place.z()};
  const double eye = Radius(mirrored, {0.24, -0.6, -0.42}, {0.11, 0.11, 0.155});
  if (eye < 1)
    return eye < 0.8 ? Fluid : Fat;
  // Narrower at the forehead.
  const double depth = Radius(place, {0, 0.02, 0}, {0.7 + 0.06 * place.y(), 0.86, 0.92});
  if (depth < 0.87)
    return Brain(place, depth);
  if (depth < 1)
    return depth < 0.94 ? Bone : Fat;
  const bool nose = Radius(place, {0, -0.66, -0.5}, {0.12, 0.22, 0.26}) < 1;
  const bool ear = Radius(mirrored, {0.7, 0.08, -0.25}, {0.06, 0.11, 0.2}) < 1;
  return nose || ear ? GreyMatter : Air;
}

} // namespace

double HeadPhantom(const Place& place)
{
  const double x = place.x();
  const double y = place.y();
  const double z = place.z();
  // A little off centre, so that the central sagittal slice shows a hemisphere and not the fissure.
  return Tissue({x + 0.09, y, z}) * (0.96 + 0.06 * x - 0.08 * y + 0.04 * z + 0.08 * (x * x + y * y));
}

double EnhancedHeadPhantom(const Place& place)
{
  const Place centered{place.x() + 0.09, place.y(), place.z()};
  const double depth = Radius(centered, {0, 0.02, 0}, {0.7 + 0.06 * place.y(), 0.86, 0.92});
  const bool isStarved = centered.x() < -0.15 && std::abs(place.y() - 0.2) < -0.5 * centered.x();
  double agent = depth < 0.83 && !isStarved ? 18 + 10 * place.y() - 6 * place.x() : 0;
  agent += Radius(centered, {0.3, 0.33, 0.04}, {0.09, 0.1, 0.14}) < 1 ? 20 : 0;
  return HeadPhantom(place) + agent;
}

HeadTissue DescribeHead(const Place& place)
{
  const Place centered{place.x() + 0.09, place.y(), place.z()};
  const double x = centered.x();
  const double y = centered.y();
  const double z = centered.z();
  const double depth = Radius(centered, {0, 0.02, 0}, {0.7 + 0.06 * y, 0.86, 0.92});
  if (depth >= 0.85)
    return {0,
            depth < 0.94 ? 5.0
            : depth < 1  ? 120
                         : 0,
            false,
            depth > 1.04,
            0,
            Vector3::Zero(),
            depth >= 0.94 && depth < 1 ? 0.7 : 0};
  const Place mirrored{std::abs(x), y, z};
  const double tissue = Brain(centered, depth);
  double susceptibility = tissue == WhiteMatter ? -0.03 : tissue == GreyMatter ? 0.015 : 0;
  if (Radius(centered, {0.3, 0.33, 0.04}, {0.09, 0.1, 0.14}) < 1)
    susceptibility = -0.08;
  else if (Radius(mirrored, {0.23, -0.02, -0.06}, {0.075, 0.16, 0.2}) < 1)
    susceptibility = mirrored.x() < 0.22 ? 0.18 : 0.09;
  else if (depth < 0.72 && std::hypot(mirrored.x() - 0.4 + 0.3 * y * y, 0.7 * (z - 0.02 - 0.25 * y)) < 0.016 &&
           y < 0.15)
    susceptibility = 0.35;
  if (tissue != WhiteMatter)
    return {susceptibility,
            tissue == Fluid ? 125.0 : 115,
            true,
            false,
            tissue == Fluid ? 3 : 0.75,
            {0.3 * x, 0.3 * y, 0.3 * z},
            tissue == Fluid ? 0.0 : 4};
  // Across the midline, along it farther out, and fanning upwards in between.
  Place fiber{0.8 * x, y, 1};
  if (mirrored.x() < 0.17)
    fiber = {1, 8 * x * y, 3 * x};
  else if (mirrored.x() > 0.36)
    fiber = {-1.5 * x * y, 1, 0.2};
  const double scale = (mirrored.x() < 0.17 ? 1.15 : 1 - 0.4 * depth) / std::hypot(fiber.x(), fiber.y(), fiber.z());
  return {susceptibility, 100, true, false, 0.45, {scale * fiber.x(), scale * fiber.y(), scale * fiber.z()}, 1};
}

double WavesPhantom(const Place& place)
{
  const double x = place.x();
  const double y = place.y();
  const double z = place.z();
  return 110 + 75 * std::sin(7 * x + z) * std::cos(6 * y) +
         (Radius(place, {-0.05, 0.1, 0}, {0.47, 0.47, 0.7}) < 1 ? 50 : 0);
}

double TexturePhantom(const Place& place)
{
  const double x = place.x();
  const double y = place.y();
  const double z = place.z();
  if (Radius(place, {-0.4, -0.35, 0}, {0.48, 0.48, 0.8}) < 1)
    return 165 + 45 * std::sin(58 * x + 41 * y);
  if (std::abs(x - 0.45) < 0.4 && std::abs(y - 0.3) < 0.55 && std::abs(z) < 0.7)
    return 130 + 40 * y + 35 * std::sin(30 * x - 82 * y);
  return Radius(place, {-0.45, 0.55, 0}, {0.3, 0.3, 0.6}) < 1 ? 220 : 60 + 30 * x + 15 * y + 10 * z;
}

double AffinePhantom(const Place& place)
{
  const double x = place.x();
  const double y = place.y();
  const double z = place.z();
  if (Radius(place, {0.45, -0.4, 0}, {0.35, 0.35, 0.6}) < 1)
    return 200 - 110 * (x - 0.45) + 40 * (y + 0.4) + 15 * z;
  const double pyramid = std::max({std::abs(x - 0.4) / 0.4, std::abs(y - 0.5) / 0.35, std::abs(z) / 0.8});
  if (pyramid < 1)
    return 250 - 100 * pyramid;
  if (std::abs(x + 0.45) < 0.35 && std::abs(y) < 0.7 && std::abs(z) < 0.7)
    return 165 - 100 * y + 20 * z;
  return 60 + 35 * x + 15 * y + 10 * z;
}

double SmoothPhantom(const Place& place)
{
  const double x = place.x();
  const double y = place.y();
  const double z = place.z();
  const double dome = Radius(place, {-0.35, -0.3, 0}, {0.45, 0.45, 0.7});
  if (dome < 1)
    return 250 - 110 * dome * dome;
  const double bowl = Radius(place, {0.52, -0.35, 0}, {0.27, 0.42, 0.6});
  if (bowl < 1)
    return 20 + 170 * bowl * bowl * bowl;
  if (y > 0.45 + 0.12 * std::sin(4 * x + z))
    return 175 + 55 * std::sin(5 * x) * std::cos(2 * y - 1.5 + z);
  return 65 + 35 * std::sin(2 * x + 1) * std::cos(2.5 * y) + 10 * z * z;
}

} // namespace hotv::detail
