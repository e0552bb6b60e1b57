#include "detail/hotvPhantomStudies.h"

#include "detail/hotvFourierTransform.h"
#include "detail/hotvPhantomShapes.h"
#include "detail/hotvRandom.h"
#include "detail/hotvThreads.h"

#include <complex>

namespace hotv::detail
{
namespace
{

constexpr int Coils = 8;

struct CoilScan
{
  Field samples;
  Field sensitivities = {};
};

Place ToPlace(const Grid& grid, const Coordinates& at)
{
  const auto along = [&](int a)
  { return static_cast<double>(2 * at[a] + 1 - grid.size[a]) / static_cast<double>(grid.size[a]); };
  return {along(0), along(1), along(2)};
}

/** By the dipole kernel along the third axis, with room around the head. */
Field GetField(const Field& susceptibility)
{
  const Grid& grid = susceptibility.GetGrid();
  Grid padded = grid;
  for (int a = 0; a < 3; ++a)
    padded.size[a] = FourierTransform::RoundUp(grid.size[a] * 3 / 2);
  Field real(padded);
  Field imaginary(padded);
  CopyBox(susceptibility, {{}, grid.size}, real);
  const FourierTransform transform(padded.size, 0);
  transform.Forward(real.GetComponent(0), imaginary.GetComponent(0));
  ForEachVoxel(padded.size,
               [&](const Coordinates& at)
               {
                 const auto square = [&](int a)
                 {
                   const Index length = padded.size[a];
                   return std::pow(static_cast<double>(std::min(at[a], length - at[a])) / static_cast<double>(length) /
                                       grid.spacing[a],
                                   2);
                 };
                 const double all = square(0) + square(1) + square(2);
                 const double kernel = all > 0 ? 1.0 / 3 - square(2) / all : 0;
                 for (Field* part : {&real, &imaginary})
                   part->GetComponent(0)[padded.ToOffset(at)] *=
                       static_cast<float>(kernel / static_cast<double>(padded.GetNumberOfVoxels()));
               });
  transform.Inverse(real.GetComponent(0), imaginary.GetComponent(0));
  return Crop(real, {{}, grid.size});
}

/** Through a ring of coils, fills the samples whose first component is not zero. */
void Acquire(const Scanner& scanner, CoilScan& scan, const Field& truth, double sigma, Random& random)
{
  Grid frame = truth.GetGrid();
  frame.size[3] = 1;
  scan.sensitivities = Field(frame, 2 * Coils);
  ForEachVoxel(frame.size,
               [&](const Coordinates& at)
               {
                 const Place place = ToPlace(frame, at);
                 std::array<std::complex<double>, Coils> values;
                 double squares = 0;
                 for (int c = 0; c < Coils; ++c)
                   squares += std::norm(values[c] = std::pow(std::complex(place.x(), place.y()) -
                                                                 std::polar(1.6, 2 * std::numbers::pi * c / Coils),
                                                             -2));
                 for (int c = 0; c < 2 * Coils; ++c)
                   scan.sensitivities.GetComponent(c)[frame.ToOffset(at)] = static_cast<float>(
                       (c % 2 == 0 ? values[c / 2].real() : values[c / 2].imag()) / std::sqrt(squares));
               });
  const LinearOperatorPointer encoding = scanner.makeEncoding(scan.samples, scan.sensitivities);
  Field image = encoding->MakeDomain();
  std::ranges::copy(truth.GetValues(), image.GetComponent(0));
  Field measured = encoding->MakeRange();
  encoding->Forward(image, measured);
  for (Index i = 0, next = 0; i < truth.GetGrid().GetNumberOfVoxels(); ++i)
    if (scan.samples.GetComponent(0)[i] != 0)
    {
      for (int c = 0; c < 2 * Coils; ++c)
        scan.samples.GetComponent(c)[i] =
            static_cast<float>(measured.GetComponent(c)[next] + sigma * random.NextNormal());
      ++next;
    }
}

} // namespace

Field SampleShape(const Grid& grid, const std::function<double(const Place&)>& shape)
{
  const Grid fine{{2 * grid.size[0], 2 * grid.size[1], 2 * grid.size[2], 1}};
  Field field(grid);
  ParallelFor(grid.size[2], 0,
              [&](Index z)
              {
                ForEachVoxel({fine.size[0], fine.size[1], 2, 1},
                             [&](const Coordinates& at)
                             {
                               field.GetComponent(0)[grid.ToOffset({at[0] / 2, at[1] / 2, z})] +=
                                   static_cast<float>(shape(ToPlace(fine, Add(at, {0, 0, 2 * z}))) / 8);
                             });
              });
  return field;
}

std::vector<StudyImage> SimulateGradientEchoes(const Grid& grid, double sigma, std::uint64_t seed)
{
  constexpr double tesla = 3;
  constexpr double radiansPerSecondAndPPM = 2 * std::numbers::pi * 42.577478 * tesla;
  constexpr double tissueOverAir = -9;
  Acquisition acquisition;
  acquisition.modality = "MR";
  acquisition.fieldStrength = tesla;
  acquisition.echoTimes = {0.005, 0.012, 0.019};

  Field truth = SampleShape(grid, [](const Place& place) { return DescribeHead(place).susceptibility; });
  Field mask = SampleShape(grid, [](const Place& place) { return DescribeHead(place).isBrain ? 1 : 0; });
  const Field density = SampleShape(grid, [](const Place& place) { return DescribeHead(place).density; });
  const Field field = GetField(SampleShape(grid,
                                           [](const Place& place)
                                           {
                                             const HeadTissue tissue = DescribeHead(place);
                                             return tissue.susceptibility + (tissue.isAir ? 0 : tissueOverAir);
                                           }));
  Field phase(grid, 3);
  Field magnitude(grid, 3);
  Random random(seed);
  for (int e = 0; e < 3; ++e)
    ForEachVoxel(grid.size,
                 [&](const Coordinates& at)
                 {
                   const Index i = grid.ToOffset(at);
                   const Place place = ToPlace(grid, at);
                   const double time = acquisition.echoTimes[e];
                   const double decay = 18 + 150 * std::abs(truth.GetComponent(0)[i]);
                   const double offset = 0.7 + 2 * place.x() * place.x() - 1.5 * place.y() + place.z() * place.y();
                   std::complex<double> signal =
                       std::polar(density.GetComponent(0)[i] * std::exp(-decay * time),
                                  offset + radiansPerSecondAndPPM * time * field.GetComponent(0)[i]);
                   signal += sigma * std::complex{random.NextNormal(), random.NextNormal()};
                   phase.GetComponent(e)[i] = static_cast<float>(std::arg(signal));
                   magnitude.GetComponent(e)[i] = static_cast<float>(std::abs(signal));
                 });
  std::ranges::transform(mask.GetValues(), mask.GetComponent(0),
                         [](float share) { return share > 0.5F ? 1.0F : 0.0F; });

  std::vector<StudyImage> study;
  acquisition.part = "magnitude";
  study.push_back({"magnitude", std::move(magnitude), acquisition});
  acquisition.part = "phase";
  acquisition.units = "rad";
  study.push_back({"phase", std::move(phase), acquisition});
  study.push_back({"truth", std::move(truth)});
  study.push_back({"mask", std::move(mask)});
  return study;
}

std::vector<StudyImage> SimulateDiffusion(const Grid& grid, double sigma, std::uint64_t seed)
{
  constexpr int directions = 20;
  Acquisition acquisition;
  acquisition.modality = "MR";
  acquisition.bValues = {0};
  acquisition.gradients = {{}};
  for (int n = 0; n < directions; ++n)
  {
    const double height = (n + 0.5) / directions;
    const auto around = std::polar(std::sqrt(1 - height * height), n * std::numbers::pi * (3 - std::sqrt(5)));
    acquisition.bValues.push_back(1000);
    acquisition.gradients.push_back({around.real(), around.imag(), height});
  }
  std::vector<StudyImage> study{
      {"dwi", Field(grid, directions + 1), acquisition}, {"fa", Field(grid)}, {"mask", Field(grid)}};
  Random random(seed);
  ForEachVoxel(grid.size,
               [&](const Coordinates& at)
               {
                 const Index i = grid.ToOffset(at);
                 const HeadTissue tissue = DescribeHead(ToPlace(grid, at));
                 const double excess = tissue.fiber.squaredNorm();
                 const double signal = tissue.isBrain ? tissue.density : 0;
                 for (int n = 0; n <= directions; ++n)
                 {
                   const auto& g = acquisition.gradients[n];
                   const double along = tissue.diffusivity + std::pow(Vector3(g.data()).dot(tissue.fiber), 2);
                   const std::complex noise{random.NextNormal(), random.NextNormal()};
                   study[0].volumes.GetComponent(n)[i] = static_cast<float>(
                       std::abs(signal * std::exp(-1e-3 * acquisition.bValues[n] * along) + sigma * noise));
                 }
                 if (!tissue.isBrain)
                   return;
                 study[1].volumes.GetComponent(0)[i] = static_cast<float>(
                     excess / std::hypot(excess + tissue.diffusivity, tissue.diffusivity, tissue.diffusivity));
                 study[2].volumes.GetComponent(0)[i] = 1;
               });
  return study;
}

std::vector<StudyImage> SimulateKSpace(const Scanner& scanner, const Grid& grid, double sigma, std::uint64_t seed)
{
  const Grid slice{{grid.size[0], grid.size[1], 1, 1}, grid.spacing};
  const Index frames = grid.size[2];
  CoilScan scan{Field({{grid.size[0], grid.size[1], 1, frames}, grid.spacing}, 2 * Coils)};

  Field truth(scan.samples.GetGrid());
  Random random(seed);
  for (Index t = 0; t < frames; ++t)
  {
    const double time = static_cast<double>(t) / static_cast<double>(frames);
    const auto shape = [&](const Place& place)
    {
      const Place flat{place.x(), place.y(), 0};
      if (frames > 1 &&
          std::hypot(place.x() + 0.3, place.y() + 0.3) < 0.15 + 0.05 * std::sin(2 * std::numbers::pi * time))
        return 220.0;
      return std::lerp(HeadPhantom(flat), EnhancedHeadPhantom(flat), 2 * time);
    };
    CopyBox(SampleShape(slice, shape), {{}, slice.size}, truth, {0, 0, 0, t});
    // Lines near the centre are likelier.
    std::vector<std::pair<double, Index>> lines;
    for (Index y = 0; y < grid.size[1]; ++y)
    {
      const Index distance = std::abs(y - grid.size[1] / 2);
      lines.emplace_back(distance <= (frames > 1 ? 1 : grid.size[1] / 16)
                             ? 0
                             : -std::log(random.NextUniform()) * static_cast<double>(distance + 4),
                         y);
    }
    std::ranges::sort(lines);
    for (const auto& line : std::span(lines).first(lines.size() / (frames > 1 ? 8 : 4)))
      std::fill_n(scan.samples.GetComponent(0) + truth.GetGrid().ToOffset({0, line.second, 0, t}), grid.size[0], 1.0F);
  }
  Acquire(scanner, scan, truth, sigma, random);
  return {{"kspace", scan.samples, {}, true}, {"sensitivities", scan.sensitivities, {}, true}, {"truth", truth}};
}

std::vector<StudyImage> AcquireKSpace(const Scanner& scanner, const Field& truth, Index acceleration, double sigma,
                                      Random& random)
{
  const Grid& grid = truth.GetGrid();
  CoilScan scan{Field(grid, 2 * Coils)};
  ForEachRow(grid.size,
             [&](const Coordinates& at)
             {
               if (const Index y = std::abs(at[1] - grid.size[1] / 2); y % acceleration == 0 || y <= 10)
                 std::fill_n(scan.samples.GetComponent(0) + grid.ToOffset(at), grid.size[0], 1.0F);
             });
  Acquire(scanner, scan, truth, sigma, random);
  return {{"kspace", scan.samples, {}, true}, {"sensitivities", scan.sensitivities, {}, true}};
}

} // namespace hotv::detail
