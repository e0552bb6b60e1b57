#include "Support/hotvPSFArguments.h"
#include "detail/hotvImageBridge.h"
#include "detail/hotvMessages.h"
#include "detail/hotvPixelAccess.h"
#include "hotvError.h"
#include "hotvMetaData.h"

#include <iostream>

namespace hotv::app
{

namespace
{

struct Arguments
{
  std::string output;
  std::string like;
  std::vector<std::int64_t> size;
  PSFArguments psf;
  FileArguments files;
};

/** Stands for an image of unknown size, and holds the PSF that such an image would get. */
constexpr Index UsualLength = 96;

/** One component for each PSF, each with its point in the middle voxel. */
Image::Pointer Join(const std::vector<PreparedPSF>& channels, const Grid& grid)
{
  Coordinates middle{};
  detail::ImageHeader header;
  for (int a = 0; a < MaximumAxes; ++a)
  {
    for (const PreparedPSF& channel : channels)
      middle[a] = std::max({middle[a], channel.psf.GetCenter()[a],
                            channel.psf.GetValues().GetGrid().size[a] - 1 - channel.psf.GetCenter()[a]});
    header.geometry.size[a] = 2 * middle[a] + 1;
    header.geometry.spacing[a] = a < 3 ? grid.spacing[a] : 1;
  }
  header.pixel = {detail::ComponentType::Float32,
                  channels.size() > 1 ? detail::PixelKind::Vector : detail::PixelKind::Scalar,
                  static_cast<unsigned>(channels.size())};
  header.channelNames.resize(channels.size() > 1 ? channels.size() : 0);
  Image::Pointer image = detail::AllocateWhole(detail::MakeGeneralImage(header));
  const Grid joined{header.geometry.size};
  std::fill_n(image->GetBufferPointer(), joined.GetNumberOfVoxels() * std::ssize(channels), 0.0F);
  for (Index c = 0; c < std::ssize(channels); ++c)
  {
    const PointSpreadFunction& psf = channels[c].psf;
    const Grid& own = psf.GetValues().GetGrid();
    Coordinates start{};
    std::ranges::transform(middle, psf.GetCenter(), start.begin(), std::minus<>());
    ForEachVoxel(own.size,
                 [&](const Coordinates& at)
                 {
                   image->GetBufferPointer()[joined.ToOffset(Add(at, start)) * std::ssize(channels) + c] =
                       psf.GetValues().GetValues()[own.ToOffset(at)];
                 });
  }
  return image;
}

void WritePSF(const Arguments& arguments)
{
  const PSFArguments& psf = arguments.psf;
  const std::vector<Optics> given = psf.GetOptics();
  if (arguments.size.size() == 1 || arguments.size.size() > 3)
    throw UsageError("--size takes two or three numbers");
  detail::RunFiles files(arguments.files.force, Warn);
  Grid grid{{UsualLength, UsualLength, psf.voxelSize.size() == 2 ? 1 : UsualLength, 1}};
  std::vector<Optics> recorded;
  int channels = 0;
  if (!arguments.like.empty())
  {
    const Image& like = *files.Open(arguments.like, arguments.files);
    grid = detail::GetGrid(like);
    grid.size[3] = 1;
    recorded = GetOptics(like.GetMetaDataDictionary());
    channels = static_cast<int>(like.GetNumberOfComponentsPerPixel());
  }
  else if (!arguments.size.empty())
    grid.size = {arguments.size[0], arguments.size[1], arguments.size.size() > 2 ? arguments.size[2] : 1, 1};
  psf.RequireSource(arguments.like.empty() ? "the image" : arguments.like, grid, recorded);
  if (channels == 0)
    channels = psf.file.empty() ? std::max(1, static_cast<int>(given.size()))
                                : static_cast<int>(files.Open(psf.file)->GetNumberOfComponentsPerPixel());
  detail::PSFSettings settings = psf.MakeSettings(psf.ReadKernel(files, grid, channels), recorded);
  if (settings.widths.size() == 1)
    settings.widths.resize(3, settings.widths[0]);

  std::vector<PreparedPSF> made;
  try
  {
    made = settings.Make(grid, channels, 0);
  }
  catch (const Error& error)
  {
    if (arguments.like.empty())
      throw UsageError(error.what());
    detail::Refuse(arguments.like, error.what());
  }
  std::ranges::transform(psf.voxelSize, grid.spacing.begin(), [](double size) { return size / 1000; });
  for (int a = 0; a < 3 && !psf.file.empty(); ++a)
    if (grid.spacing[a] == 1 || psf.isAsIs)
      grid.spacing[a] = settings.kernel.GetGrid().spacing[a];
  const Image::Pointer image = Join(made, grid);
  files.ReserveImage(arguments.output, image);
  files.WriteImage(arguments.output, image);
  if (arguments.files.quiet)
    return;
  std::cout << "Wrote " << arguments.output << ": " << detail::Describe(*image) << '\n';
  for (std::size_t c = 0; c < made.size(); ++c)
    if (!made[c].note.empty())
      std::cout << (made.size() > 1 ? detail::Text("Channel ", c + 1, ": ") : "") << made[c].note << '\n';
}

} // namespace

void DeclarePSF(const Command& command)
{
  const auto arguments = std::make_shared<Arguments>();
  command.AddArgument("OUT", arguments->output, "The image to write");
  const Option like =
      command.AddOption("--like", "IMAGE", arguments->like,
                        "The image that it is for, which gives the voxels, the channels and any optics");
  AddSeriesOption(command, arguments->files);
  command
      .AddOption("--size", "X,Y[,Z]", arguments->size, "The size of that image instead, which limits that of the PSF")
      .Between(1, 1e5)
      .Excludes(like);
  AddPSFOptions(command, arguments->psf);
  AddOutputOptions(command, arguments->files);
  command.SetExamples({"hotv psf psf.ome.tif --like stack.ome.tif",
                       "hotv psf psf.tif --na 1.4 --wavelength 520 --pinhole 1 --voxel-size 0.05,0.05,0.15",
                       "hotv psf clean.tif --psf bead.tif --like stack.tif"});
  command.SetAction([arguments] { WritePSF(*arguments); });
}

} // namespace hotv::app
