#include "detail/hotvPhantoms.h"

#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvUsageError.h"

#include <algorithm>
#include <numbers>
#include <random>

namespace hotv::detail
{

namespace
{

constexpr Index LongestAxis = 100000;

constexpr Phantom Phantoms[] = {
    {"head", HeadPhantom, {128, 128, 64, 1}, {{224, 224, 160}}},
    {"affine", AffinePhantom, {256, 256, 1, 1}, {}},
    {"smooth", SmoothPhantom, {256, 256, 1, 1}, {}},
    {"waves", WavesPhantom, {256, 256, 1, 1}, {}},
    {"texture", TexturePhantom, {256, 256, 1, 1}, {}},
    {"enhanced-head", EnhancedHeadPhantom, {128, 128, 64, 1}, {{224, 224, 160}}},
    {"qsm", nullptr, {112, 112, 90, 1}, {{224, 224, 180}}, SimulateGradientEchoes, nullptr, 3},
    {"dti", nullptr, {96, 96, 64, 1}, {{224, 224, 160}}, SimulateDiffusion, nullptr, 6},
    {"mri", nullptr, {192, 192, 1, 1}, {{224, 224, 1}}, nullptr, SimulateKSpace, 2},
    {"cine", nullptr, {128, 128, 24, 1}, {{224, 224, 24}}, nullptr, SimulateKSpace, 2},
    {"tilt-series", nullptr, {128, 128, 32, 1}, {}, nullptr, SimulateTiltSeries, 1},
    {"mr-pet", nullptr, {128, 128, 16, 1}, {{224, 224, 48}}, nullptr, SimulateMRPET, 1}};

/** The standard fixes what its engines produce but not what its distributions do, so this is Box and Muller's method.
 */
class GaussianNoise
{
public:
  explicit GaussianNoise(std::uint64_t seed) : m_Engine(seed) {}

  double Draw()
  {
    const double radius = std::sqrt(-2 * std::log(DrawUniform()));
    return radius * std::cos(2 * std::numbers::pi * DrawUniform());
  }

private:
  /** In (0, 1]. */
  double DrawUniform() { return static_cast<double>((m_Engine() >> 11U) + 1) * 0x1p-53; }

  std::mt19937_64 m_Engine;
};

Geometry ChooseGrid(const Phantom& phantom, const std::vector<Index>& lengths, const std::vector<double>& spacing)
{
  const auto& extent = phantom.extent;
  Geometry grid;
  grid.size = phantom.size;
  if (!lengths.empty())
  {
    if (lengths.size() != 2 && lengths.size() != 3)
      throw UsageError("--size takes two or three numbers, such as 128,128,64");
    grid.size[2] = 1;
    std::ranges::copy(lengths, grid.size.begin());
  }
  const std::size_t dimension = lengths.empty() ? (grid.size[2] > 1 ? 3 : 2) : lengths.size();
  if (spacing.size() > 1 && spacing.size() != dimension)
    throw UsageError(Text("--spacing takes one number, or ", dimension, " for an image of ", dimension, " axes"));
  for (std::size_t axis = 0; axis < dimension; ++axis)
  {
    const auto length = static_cast<double>(grid.size[axis]);
    const double natural = extent ? (*extent)[axis] / length : 1;
    grid.spacing[axis] = spacing.empty() ? natural : spacing[axis % spacing.size()];
    grid.origin[axis] = extent ? (1 - length) / 2 * grid.spacing[axis] : 0;
  }
  return grid;
}

} // namespace

ImageHeader Phantom::Describe(const PhantomOptions& options) const
{
  const double sigma = options.noiseLevel.value_or(usualSigma);
  if (!std::ranges::all_of(options.size, [](Index length) { return length >= 1 && length <= LongestAxis; }) ||
      !std::ranges::all_of(options.spacing, [](double step) { return std::isnormal(step) && step > 0; }) ||
      !(sigma >= 0 && std::isfinite(sigma)))
    throw UsageError(Text("a phantom needs 1 to ", LongestAxis,
                          " voxels along each axis, a positive spacing, and noise that is not negative"));
  ImageHeader header;
  header.geometry = ChooseGrid(*this, options.size, options.spacing);
  header.derivationLabel = Text(name, " phantom");
  header.derivation = header.derivationLabel;
  header.derivation += sigma > 0 ? Text(", Gaussian noise of sigma ", sigma, ", seed ", options.seed) : "";
  return header;
}

std::vector<StudyImage> Phantom::Simulate(const Scanner& scanner, const PhantomOptions& options,
                                          const std::string& place) const
{
  const Geometry geometry = Describe(options).geometry;
  if (std::min({geometry.size[0], geometry.size[1], simulateScans != nullptr ? geometry.size[2] : 8}) < 8)
    throw UsageError(Text(name, " needs 8 voxels along each axis of space"));
  constexpr double bytesPerVoxel = 200;
  RequireMemory(place, bytesPerVoxel * static_cast<double>(geometry.GetNumberOfPixels()));
  const Grid grid{geometry.size, geometry.spacing};
  const double sigma = options.noiseLevel.value_or(usualSigma);
  return simulateScans != nullptr ? simulateScans(grid, sigma, options.seed)
                                  : simulateRawData(scanner, grid, sigma, options.seed);
}

void Phantom::Fill(GeneralImage& image, const PhantomOptions& options) const
{
  const double sigma = options.noiseLevel.value_or(usualSigma);
  const Index4 lengths = GetGeometry(image).size;
  const auto coordinate = [&](std::int64_t index, unsigned axis)
  { return static_cast<double>(2 * index + 1 - lengths[axis]) / static_cast<double>(lengths[axis]); };
  GaussianNoise noise(options.seed);
  float* value = image.GetBufferPointer();
  for (std::int64_t z = 0; z < lengths[2]; ++z)
    for (std::int64_t y = 0; y < lengths[1]; ++y)
      for (std::int64_t x = 0; x < lengths[0]; ++x)
      {
        const double truth = shape({coordinate(x, 0), coordinate(y, 1), coordinate(z, 2)});
        *value++ = static_cast<float>(sigma > 0 ? truth + sigma * noise.Draw() : truth);
      }
}

std::span<const Phantom> GetPhantoms()
{
  return Phantoms;
}

const Phantom& FindPhantom(const std::string& name, bool isStudy)
{
  std::string names;
  for (const Phantom& phantom : Phantoms)
    if (phantom.IsStudy() == isStudy)
    {
      if (phantom.name == name)
        return phantom;
      names += Text(names.empty() ? "" : ", ", phantom.name);
    }
  throw Error(Text('"', name, "\" is none of the ", isStudy ? "studies " : "phantoms ", names));
}

void WithoutUsageErrors(const std::function<void()>& work)
{
  try
  {
    work();
  }
  catch (const UsageError& error)
  {
    const std::string_view cause = error.what(); // which may begin with an option of the program
    throw Error(cause.starts_with("--") ? Text("the ", cause.substr(2)) : Text(cause));
  }
}

GeneralImage::Pointer ToImage(const StudyImage& source, ImageHeader header)
{
  header.geometry.size = source.volumes.GetGrid().size;
  header.geometry.spacing = source.volumes.GetGrid().spacing;
  header.geometry.size[3] *= source.volumes.GetNumberOfComponents();
  header.acquisition = source.acquisition;
  header.derivationLabel += ' ' + source.name;
  GeneralImage::Pointer image = AllocateWhole(MakeGeneralImage(header));
  std::ranges::copy(source.volumes.GetValues(), image->GetBufferPointer());
  return image;
}

} // namespace hotv::detail
