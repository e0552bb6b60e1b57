#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvRawScan.h"
#include "hotvFiles.h"
#include "hotvPhantomShapes.h"
#include "hotvPhantomStudies.h"

#include <iostream>
#include <numbers>
#include <random>

namespace hotv::app
{
namespace
{

using detail::Text;

struct Phantom
{
  std::string_view name;
  double (*shape)(const Place&);
  detail::Index4 size;
  /** The millimetres that the grid spans, for a shape that has a natural size. */
  std::optional<std::array<double, 3>> extent;
  /** In place of a shape: the several images of a study, which go into a folder. */
  std::vector<StudyImage> (*simulate)(const Grid&, double sigma, std::uint64_t seed) = nullptr;
  double usualSigma = 0;
};

constexpr Phantom Phantoms[] = {{"head", HeadPhantom, {128, 128, 64, 1}, {{224, 224, 160}}},
                                {"affine", AffinePhantom, {256, 256, 1, 1}, {}},
                                {"smooth", SmoothPhantom, {256, 256, 1, 1}, {}},
                                {"waves", WavesPhantom, {256, 256, 1, 1}, {}},
                                {"texture", TexturePhantom, {256, 256, 1, 1}, {}},
                                {"enhanced-head", EnhancedHeadPhantom, {128, 128, 64, 1}, {{224, 224, 160}}},
                                {"qsm", nullptr, {112, 112, 90, 1}, {{224, 224, 180}}, SimulateGradientEchoes, 3},
                                {"dti", nullptr, {96, 96, 64, 1}, {{224, 224, 160}}, SimulateDiffusion, 6},
                                {"mri", nullptr, {192, 192, 1, 1}, {{224, 224, 1}}, SimulateKSpace, 2},
                                {"cine", nullptr, {128, 128, 24, 1}, {{224, 224, 24}}, SimulateKSpace, 2},
                                {"tilt-series", nullptr, {128, 128, 32, 1}, {}, SimulateTiltSeries, 1},
                                {"mr-pet", nullptr, {128, 128, 16, 1}, {{224, 224, 48}}, SimulateMRPET, 1}};

struct Arguments
{
  std::string name;
  std::string output;
  std::vector<std::int64_t> size;
  std::vector<double> spacing;
  std::optional<double> givenSigma;
  double sigma = 0;
  std::string format;
  std::int64_t seed = 1;
  FileOptions files;
};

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

detail::Geometry ChooseGrid(const Phantom& phantom, const Arguments& arguments)
{
  detail::Geometry grid;
  grid.size = phantom.size;
  if (!arguments.size.empty())
  {
    if (arguments.size.size() != 2 && arguments.size.size() != 3)
      throw UsageError("--size takes two or three numbers, such as 128,128,64");
    grid.size[2] = 1;
    std::ranges::copy(arguments.size, grid.size.begin());
  }
  const std::size_t dimension = arguments.size.empty() ? (grid.size[2] > 1 ? 3 : 2) : arguments.size.size();
  const std::vector<double>& spacing = arguments.spacing;
  if (spacing.size() > 1 && spacing.size() != dimension)
    throw UsageError(Text("--spacing takes one number, or ", dimension, " for an image of ", dimension, " axes"));
  for (std::size_t axis = 0; axis < dimension; ++axis)
  {
    const auto length = static_cast<double>(grid.size[axis]);
    const double natural = phantom.extent ? (*phantom.extent)[axis] / length : 1;
    grid.spacing[axis] = spacing.empty() ? natural : spacing[axis % spacing.size()];
    grid.origin[axis] = phantom.extent ? (1 - length) / 2 * grid.spacing[axis] : 0;
  }
  return grid;
}

void Fill(Image& image, const Phantom& phantom, const Arguments& arguments)
{
  const detail::Index4 size = detail::GetGeometry(image).size;
  const auto coordinate = [&](std::int64_t index, unsigned axis)
  { return static_cast<double>(2 * index + 1 - size[axis]) / static_cast<double>(size[axis]); };
  GaussianNoise noise(arguments.seed);
  float* value = image.GetBufferPointer();
  for (std::int64_t z = 0; z < size[2]; ++z)
    for (std::int64_t y = 0; y < size[1]; ++y)
      for (std::int64_t x = 0; x < size[0]; ++x)
      {
        const double truth = phantom.shape({coordinate(x, 0), coordinate(y, 1), coordinate(z, 2)});
        *value++ = static_cast<float>(arguments.sigma > 0 ? truth + arguments.sigma * noise.Draw() : truth);
      }
}

Image::Pointer ToImage(const StudyImage& source, detail::ImageHeader header)
{
  const int components = source.volumes.GetNumberOfComponents();
  header.geometry.size = source.volumes.GetGrid().size;
  header.geometry.spacing = source.volumes.GetGrid().spacing;
  header.geometry.size[3] *= components;
  header.acquisition = source.acquisition;
  header.derivationLabel += ' ' + source.name;
  const auto image = Image::New();
  detail::SetGeometry(*image, header.geometry);
  image->SetRegions(image->GetLargestPossibleRegion());
  image->SetNumberOfComponentsPerPixel(1);
  image->SetMetaDataDictionary(detail::ToDictionary(header));
  image->Allocate();
  std::ranges::copy(source.volumes.GetValues(), image->GetBufferPointer());
  return image;
}

void MakeStudy(const Phantom& phantom, const Arguments& arguments, const detail::ImageHeader& header)
{
  const bool hasScans = phantom.simulate == SimulateGradientEchoes || phantom.simulate == SimulateDiffusion;
  if (!arguments.output.ends_with('/'))
    throw UsageError(Text(phantom.name, " is a study, so OUT is a folder and ends in /"));
  const detail::Index4& size = header.geometry.size;
  if (std::min({size[0], size[1], hasScans ? size[2] : 8}) < 8 || (!hasScans && !arguments.format.empty()))
    throw UsageError(Text(phantom.name, " needs 8 voxels along each axis of space, and raw data take no --format"));
  constexpr double bytesPerVoxel = 200;
  detail::RequireMemory(arguments.output, bytesPerVoxel * static_cast<double>(header.geometry.GetNumberOfPixels()));
  const OutputFolder folder(arguments.output);
  Files files(arguments.files.force);
  const std::vector<StudyImage> study =
      phantom.simulate({size, header.geometry.spacing}, arguments.sigma, arguments.seed);
  const auto getName = [&](const StudyImage& image)
  {
    return arguments.output + image.name +
           (image.isRaw                                        ? ".cfl"
            : !image.angles.empty()                            ? ".mrc"
            : image.acquisition && arguments.format == "dicom" ? "/"
                                                               : ".nii.gz");
  };
  for (const StudyImage& image : study)
  {
    if (image.isRaw)
      files.ReserveFile(getName(image));
    else
      files.ReserveImage(getName(image), ToImage(image, header));
    if (!image.angles.empty())
      files.ReserveFile(arguments.output + image.name + ".rawtlt");
  }
  for (const StudyImage& image : study)
  {
    const Field& values = image.volumes;
    if (image.isRaw)
      detail::WriteCFL(getName(image),
                       {values.GetGrid().size, 1, values.GetNumberOfComponents(), [&](Index) { return values; }},
                       arguments.files.force);
    else
      files.WriteImage(getName(image), ToImage(image, header));
    std::string angles;
    for (const double angle : image.angles)
      angles += Text(angle, '\n');
    if (!angles.empty())
      files.WriteText(arguments.output + image.name + ".rawtlt", angles);
    if (!arguments.files.quiet)
      std::cout << "Wrote " << getName(image) << '\n';
  }
}

void MakePhantom(Arguments& arguments)
{
  const Phantom& phantom = *std::ranges::find(Phantoms, arguments.name, &Phantom::name);
  if (!arguments.format.empty() && phantom.simulate == nullptr)
    throw UsageError("--format is for studies; the name of an image picks its format");
  arguments.sigma = arguments.givenSigma.value_or(phantom.usualSigma);
  const detail::Geometry grid = ChooseGrid(phantom, arguments);
  detail::RequireMemory(arguments.output, sizeof(float) * static_cast<double>(grid.GetNumberOfPixels()));

  detail::ImageHeader header;
  header.derivationLabel = Text(phantom.name, " phantom");
  header.derivation = header.derivationLabel;
  header.derivation +=
      arguments.sigma > 0 ? Text(", Gaussian noise of sigma ", arguments.sigma, ", seed ", arguments.seed) : "";
  if (phantom.simulate != nullptr)
  {
    header.geometry = grid;
    MakeStudy(phantom, arguments, header);
    return;
  }
  const auto image = Image::New();
  detail::SetGeometry(*image, grid);
  image->SetRegions(image->GetLargestPossibleRegion());
  image->SetNumberOfComponentsPerPixel(1);
  image->SetMetaDataDictionary(detail::ToDictionary(header));

  Files files(arguments.files.force);
  files.ReserveImage(arguments.output, image);
  image->Allocate();
  Fill(*image, phantom, arguments);
  files.WriteImage(arguments.output, image);
  if (!arguments.files.quiet)
    std::cout << "Wrote " << arguments.output << ": " << header.derivation << "; " << Describe(*image) << '\n';
}

} // namespace

void DeclarePhantom(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  std::vector<std::string> names;
  for (const Phantom& phantom : Phantoms)
    names.emplace_back(phantom.name);
  command
      .AddArgument(
          "NAME", arguments->name,
          "head (like a T1 scan), enhanced-head (with contrast agent), affine (piecewise affine), smooth "
          "(piecewise smooth), waves or texture; values 0 to 255. Or a study with its truth: qsm, dti, mri, cine, "
          "tilt-series or mr-pet")
      .OneOf(names);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  command.AddOption("--size", "X,Y[,Z]", arguments->size, "Voxels (default: 128,128,64 for head, otherwise 256,256)")
      .Between(1, 100000);
  command
      .AddOption("--spacing", "X[,Y[,Z]]", arguments->spacing,
                 "Millimetres a voxel (default: life size for head, otherwise 1)")
      .Between(1e-9, 1e9);
  command
      .AddOption("--sigma", "S", arguments->givenSigma,
                 "Standard deviation of added Gaussian noise (default: 0, and a realistic level for a study). For "
                 "counts, a factor on their noise")
      .AtLeast(0);
  command.AddOption("--seed", "N", arguments->seed, "The same seed gives the same noise (default: 1)").AtLeast(0);
  command.AddOption("--format", "FORMAT", arguments->format, "Of the scans of a study: nifti (the default) or dicom")
      .OneOf({"nifti", "dicom"});
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv phantom head study/ --sigma 10", "hotv phantom affine truth.nii.gz --size 64,64,64"});
  command.SetAction([arguments] { MakePhantom(*arguments); });
}

} // namespace hotv::app
