#include "Support/hotvFileArguments.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvPhantoms.h"
#include "detail/hotvRawScan.h"

#if HOTV_HAS_MRI
#include "hotvKSpace.h"
#endif
#if HOTV_HAS_TOMOGRAPHY
#include "hotvParallelBeam.h"
#endif

#include <iostream>

namespace hotv::app
{
namespace
{

using detail::Phantom;
using detail::StudyImage;
using detail::Text;

struct Arguments
{
  std::string name;
  std::string output;
  PhantomOptions options;
  std::string format;
  std::int64_t seed = 1;
  FileArguments files;
};

LinearOperatorPointer MakeEncoding([[maybe_unused]] const Field& samples, [[maybe_unused]] const Field& sensitivities)
{
#if HOTV_HAS_MRI
  return MakeEncodingOperator({.samples = samples, .sensitivities = sensitivities});
#else
  RefuseLeftOut("this phantom", "MRI");
#endif
}

LinearOperatorPointer MakeRaySums([[maybe_unused]] const Grid& sinograms,
                                  [[maybe_unused]] const std::vector<double>& angles,
                                  [[maybe_unused]] const std::array<Index, 2>& size)
{
#if HOTV_HAS_TOMOGRAPHY
  return MakeProjector(sinograms, {angles, {}, size});
#else
  RefuseLeftOut("this phantom", "Tomography");
#endif
}

void MakeStudy(const Phantom& phantom, const Arguments& arguments, const detail::ImageHeader& header)
{
  if (!arguments.output.ends_with('/'))
    throw UsageError(Text(phantom.name, " is a study, so OUT is a folder and ends in /"));
  if (phantom.simulateScans == nullptr && !arguments.format.empty())
    throw UsageError("raw data take no --format");
  const detail::OutputFolder folder(arguments.output);
  detail::RunFiles files(arguments.files.force, Warn);
  const std::vector<StudyImage> study =
      phantom.Simulate({MakeEncoding, MakeRaySums}, arguments.options, arguments.output);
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
  const std::span<const Phantom> all = detail::GetPhantoms();
  const Phantom& phantom = *std::ranges::find(all, arguments.name, &Phantom::name);
  if (!arguments.format.empty() && !phantom.IsStudy())
    throw UsageError("--format is for studies; the name of an image picks its format");
  arguments.options.seed = arguments.seed;
  const detail::ImageHeader header = phantom.Describe(arguments.options);
  detail::RequireMemory(arguments.output, sizeof(float) * static_cast<double>(header.geometry.GetNumberOfPixels()));
  if (phantom.IsStudy())
  {
    MakeStudy(phantom, arguments, header);
    return;
  }
  const Image::Pointer image = detail::MakeGeneralImage(header);
  detail::RunFiles files(arguments.files.force, Warn);
  files.ReserveImage(arguments.output, image);
  phantom.Fill(*detail::AllocateWhole(image), arguments.options);
  files.WriteImage(arguments.output, image);
  if (!arguments.files.quiet)
    std::cout << "Wrote " << arguments.output << ": " << header.derivation << "; " << detail::Describe(*image) << '\n';
}

} // namespace

void DeclarePhantom(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  std::vector<std::string> names;
  for (const Phantom& phantom : detail::GetPhantoms())
    names.emplace_back(phantom.name);
  command
      .AddArgument(
          "NAME", arguments->name,
          "head (like a T1 scan), enhanced-head (with contrast agent), affine (piecewise affine), smooth "
          "(piecewise smooth), waves or texture; values 0 to 255. Or a study with its truth: qsm, dti, mri, cine, "
          "tilt-series or mr-pet")
      .OneOf(names);
  command.AddArgument("OUT", arguments->output, OutputHelp);
  command
      .AddOption("--size", "X,Y[,Z]", arguments->options.size,
                 "Voxels (default: 128,128,64 for head, otherwise 256,256)")
      .Between(1, 100000);
  command
      .AddOption("--spacing", "X[,Y[,Z]]", arguments->options.spacing,
                 "Millimetres a voxel (default: life size for head, otherwise 1)")
      .Between(1e-9, 1e9);
  command
      .AddOption("--sigma", "S", arguments->options.noiseLevel,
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
