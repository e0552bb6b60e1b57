#include "hotvDiffraction.h"

#include "detail/hotvThreads.h"

#include <cmath>
#include <complex>
#include <numbers>

namespace hotv::detail
{

namespace
{

using std::numbers::pi;

/** The rays of the pupil by the midpoint rule, as their sines times the refractive index. */
std::vector<double> ListRays(const Pupil& pupil, double radius, double defocus)
{
  // Some eight rays for each turn of the phase across the pupil, which turns fastest at the rim.
  const double turns =
      (radius * pupil.aperture + 2 * (std::abs(defocus) + std::abs(pupil.depth)) * pupil.immersionIndex) /
      pupil.wavelength;
  std::vector<double> rays(static_cast<std::size_t>(std::clamp(8 * turns, 128.0, 8192.0)));
  for (std::size_t n = 0; n < rays.size(); ++n)
    rays[n] = pupil.GetUsedAperture() * (static_cast<double>(n) + 0.5) / static_cast<double>(rays.size());
  return rays;
}

/** What a ring of the pupil adds to the amplitude on the axis. */
std::complex<double> GetWave(const Pupil& pupil, double ray, double defocus)
{
  const auto along = [ray](double index) { return std::sqrt(index * index - ray * ray); };
  const double path = pupil.depth * along(pupil.sampleIndex) - (pupil.depth + defocus) * along(pupil.immersionIndex);
  return std::polar(ray, 2 * pi * path / pupil.wavelength);
}

} // namespace

double Pupil::GetDepthOfFocus() const
{
  return wavelength / (immersionIndex - std::sqrt(immersionIndex * immersionIndex - std::pow(GetUsedAperture(), 2)));
}

double Pupil::FindBestFocus() const
{
  if (depth == 0 || sampleIndex == immersionIndex)
    return 0;
  // The central rays meet here, and those of the rim no farther from it than the object is deep.
  const double central = depth * (immersionIndex / sampleIndex - 1);
  const double step = GetDepthOfFocus() / 40;
  const auto steps = static_cast<int>((std::abs(depth) + GetDepthOfFocus()) / step);
  const std::vector<double> rays = ListRays(*this, 0, depth);
  std::pair<double, double> best;
  for (int n = -steps; n <= steps; ++n)
  {
    std::complex<double> amplitude;
    for (const double ray : rays)
      amplitude += GetWave(*this, ray, central + n * step);
    best = std::max(best, {std::norm(amplitude), central + n * step});
  }
  return best.second;
}

std::vector<std::vector<double>> Diffract(const Pupil& pupil, const std::vector<double>& defoci, Index radii,
                                          double step, int threads)
{
  const std::vector<double> rays =
      ListRays(pupil, static_cast<double>(radii) * step, std::max(-defoci.front(), defoci.back()));
  std::vector<std::complex<double>> waves;
  waves.reserve(defoci.size() * rays.size());
  for (const double defocus : defoci)
    for (const double ray : rays)
      waves.push_back(GetWave(pupil, ray, defocus));
  std::vector profiles(defoci.size(), std::vector<double>(radii));
  ParallelFor(radii, threads,
              [&](Index r)
              {
                std::vector<double> rings(rays.size());
                std::ranges::transform(rays, rings.begin(),
                                       [&](double ray)
                                       { return j0(2 * pi * ray * static_cast<double>(r) * step / pupil.wavelength); });
                for (std::size_t z = 0; z < defoci.size(); ++z)
                {
                  std::complex<double> amplitude;
                  for (std::size_t n = 0; n < rays.size(); ++n)
                    amplitude += rings[n] * waves[z * rays.size() + n];
                  profiles[z][r] = std::norm(amplitude / static_cast<double>(rays.size()));
                }
              });
  return profiles;
}

std::vector<double> SumOverDisc(const std::vector<double>& profile, double radius, Index radii)
{
  const int rings = 4 + static_cast<int>(radius);
  std::vector<double> sums(radii);
  for (int ring = 0; ring < rings; ++ring)
  {
    const double distance = radius * (ring + 0.5) / rings;
    const int angles = 4 + static_cast<int>(distance);
    for (int angle = 0; angle < angles; ++angle)
    {
      const double x = distance * std::cos(pi * (angle + 0.5) / angles);
      const double square = distance * distance - x * x;
      for (Index r = 0; r < radii; ++r)
        sums[r] +=
            (ring + 0.5) / angles * Interpolate(profile, std::sqrt(std::pow(static_cast<double>(r) + x, 2) + square));
    }
  }
  return sums;
}

double Interpolate(const std::vector<double>& profile, double place)
{
  const auto below = static_cast<std::size_t>(place);
  return below + 1 < profile.size() ? std::lerp(profile[below], profile[below + 1], place - static_cast<double>(below))
                                    : 0;
}

} // namespace hotv::detail
