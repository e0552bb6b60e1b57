#include "hotvMicroscopePSF.h"

#include "detail/hotvMessages.h"
#include "detail/hotvThreads.h"
#include "hotvDiffraction.h"
#include "hotvError.h"

#include <cmath>
#include <iomanip>

namespace hotv
{

namespace
{

using detail::Pupil;
using detail::Text;

/** The PSF reaches so many radii of the Airy disc beyond its cone of light, and a confocal one so many depths of focus.
 */
constexpr double WideFieldRadii = 12;
constexpr double ConfocalRadii = 5;
constexpr double ConfocalDepths = 4;
/** Beyond so many voxels or radii of the Airy disc, its light is a haze that is left in the image. */
constexpr Index FarthestVoxel = 48;
constexpr double FarthestRadii = 100;
/** The samples of a profile, and those within a voxel, for each radius of the Airy disc or depth of focus. */
constexpr double ProfileSamples = 24;
constexpr double VoxelSamples = 8;

double Require(const std::optional<double>& value, const char* name, double lowest, double highest)
{
  if (!value)
    throw Error(Text("the ", name, " is not known, so no PSF can be computed"));
  if (!(*value >= lowest && *value <= highest))
    throw Error(Text("the ", name, " must lie from ", lowest, " to ", highest, ", and is ", *value));
  return *value;
}

/** The optics with every value that the model takes, and what was assumed for that. */
struct Microscope
{
  explicit Microscope(const Optics& optics)
      : isConfocal(optics.kind ? optics.kind == MicroscopeKind::Confocal : optics.pinhole.has_value())
  {
    if (optics.kind == MicroscopeKind::Other)
      throw Error("a PSF can be computed only for wide-field and confocal microscopes; give the image of a bead");
    const double aperture = Require(optics.numericalAperture, "numerical aperture", 0.02, 1.7);
    const double emitted = Require(optics.emissionWavelength, "emission wavelength in nanometres", 200, 2000);
    const double usualIndex = aperture <= 0.95 ? 1 : aperture <= 1.27 ? 1.333 : 1.515;
    const double immersion =
        Require(optics.immersionIndex.value_or(usualIndex), "refractive index of the immersion", 1, 2);
    if (aperture >= immersion)
      throw Error(Text("the numerical aperture, ", aperture, ", must be below the refractive index of the immersion, ",
                       immersion));
    const double sample = Require(optics.sampleIndex.value_or(immersion), "refractive index of the sample", 1, 2);
    const double depth = Require(optics.depth.value_or(0), "depth in micrometres", -200, 200);
    excitation = emission = {aperture, emitted / 1000, immersion, sample, depth};

    const auto mark = [](const auto& given) { return given ? "" : " (assumed)"; };
    words = Text(std::setprecision(4), isConfocal ? "confocal" : "wide-field", mark(optics.kind), ", NA ", aperture,
                 ", emission at ", emitted, " nm");
    if (isConfocal)
    {
      const double excited =
          Require(optics.excitationWavelength.value_or(emitted), "excitation wavelength in nanometres", 200, 2000);
      excitation.wavelength = excited / 1000;
      pinhole = Require(optics.pinhole.value_or(1), "pinhole in Airy units", 0, 10);
      words += Text(std::setprecision(4), ", excitation at ", excited, " nm", mark(optics.excitationWavelength),
                    ", pinhole of ", std::setprecision(2), pinhole, " AU", mark(optics.pinhole));
    }
    words += Text(", immersion index ", immersion, mark(optics.immersionIndex));
    words += sample == immersion ? Text(", no aberration", mark(optics.sampleIndex))
                                 : Text(", sample index ", sample, " at a depth of ", depth, " um", mark(optics.depth));
  }

  double GetAiryRadius() const { return 0.61 * emission.wavelength / emission.aperture; }

  /** As detail::Diffract. */
  std::vector<std::vector<double>> GetProfiles(const std::vector<double>& defoci, Index radii, double step,
                                               int threads) const
  {
    std::vector<std::vector<double>> profiles = detail::Diffract(excitation, defoci, radii, step, threads);
    if (!isConfocal)
      return profiles;
    const double radius = pinhole * GetAiryRadius() / step;
    const auto emitted = detail::Diffract(emission, defoci, radii + static_cast<Index>(radius) + 2, step, threads);
    detail::ParallelFor(std::ssize(defoci), threads,
                        [&](Index z)
                        {
                          std::ranges::transform(profiles[z], detail::SumOverDisc(emitted[z], radius, radii),
                                                 profiles[z].begin(), std::multiplies<>());
                        });
    return profiles;
  }

  bool isConfocal;
  Pupil emission{};
  Pupil excitation{};
  double pinhole = 0;
  std::string words;
};

/** Where a row of voxels is sampled, in micrometres from the middle one. */
struct Sampling
{
  Sampling(double spacing, Index length, double reach, double detail)
      : half(std::min({static_cast<Index>(std::ceil(reach / spacing)), length / 2, FarthestVoxel})),
        parts(length > 1 ? 1 + static_cast<Index>(std::min(64.0, VoxelSamples * spacing / detail)) : 1)
  {
    for (Index n = 0; n < (2 * half + 1) * parts; ++n)
      places.push_back(spacing *
                       ((static_cast<double>(n) + 0.5) / static_cast<double>(parts) - 0.5 - static_cast<double>(half)));
  }

  Index half;
  Index parts;
  std::vector<double> places;
};

} // namespace

PreparedPSF ComputePSF(const Optics& optics, const Grid& image, int threads)
{
  image.Validate();
  const Microscope microscope(optics);
  std::array<double, 3> spacing{};
  for (int a = 0; a < 3; ++a)
    if (spacing[a] = 1000 * image.spacing[a]; image.size[a] > 1 && (spacing[a] > 50 || spacing[a] < 2e-3))
      throw Error(image.spacing[a] == 1
                      ? Text("the size of the voxels along axis ", a + 1, " is not known, so no PSF can be computed")
                      : Text("voxels of ", spacing[a], " micrometres along axis ", a + 1,
                             " are not those of a light microscope"));

  const Pupil& pupil = microscope.emission;
  const double airy = microscope.GetAiryRadius();
  const double spread = std::abs(pupil.depth * (pupil.sampleIndex - pupil.immersionIndex));
  Sampling z(spacing[2], image.size[2], microscope.isConfocal ? ConfocalDepths * pupil.GetDepthOfFocus() + spread : 1e3,
             pupil.GetDepthOfFocus());
  const double slope = std::tan(std::asin(pupil.GetUsedAperture() / pupil.immersionIndex));
  const double reach =
      airy * (microscope.isConfocal ? ConfocalRadii + microscope.pinhole
                                    : std::min(FarthestRadii, WideFieldRadii + slope * z.places.back() / airy));
  const Sampling x(spacing[0], image.size[0], reach, airy);
  const Sampling y(spacing[1], image.size[1], reach, airy);
  const double focus = pupil.FindBestFocus();
  for (double& place : z.places)
    place += focus;

  const double step = airy / ProfileSamples;
  const auto radii = static_cast<Index>(std::min(std::hypot(x.places.back(), y.places.back()), 1.5 * reach) / step) + 2;
  const std::vector<std::vector<double>> profiles = microscope.GetProfiles(z.places, radii, step, threads);
  Field values({{2 * x.half + 1, 2 * y.half + 1, 2 * z.half + 1, 1}, image.spacing});
  detail::ParallelFor(
      2 * z.half + 1, threads,
      [&](Index plane)
      {
        std::vector<double> profile(radii);
        for (Index part = 0; part < z.parts; ++part)
          std::ranges::transform(profile, profiles[plane * z.parts + part], profile.begin(), std::plus<>());
        for (Index j = 0; j < std::ssize(y.places); ++j)
          for (Index i = 0; i < std::ssize(x.places); ++i)
            values.GetValues()[values.GetGrid().ToOffset({i / x.parts, j / y.parts, plane, 0})] +=
                static_cast<float>(detail::Interpolate(profile, std::hypot(x.places[i], y.places[j]) / step));
      });
  return {PointSpreadFunction(values, Coordinates{x.half, y.half, z.half, 0}),
          Text("The PSF was computed for these optics: ", microscope.words, '.')};
}

} // namespace hotv
