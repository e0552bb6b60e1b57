#include "hotvPSFArguments.h"

#include "detail/hotvFilterSupport.h"
#include "detail/hotvMessages.h"
#include "detail/hotvPixelAccess.h"
#include "hotvError.h"

namespace hotv::app
{

using detail::Text;

std::vector<Optics> PSFArguments::GetOptics() const
{
  if (center.size() > MaximumAxes || widths.size() > MaximumAxes || voxelSize.size() > 3)
    throw UsageError("--psf-center, --psf-fwhm and --voxel-size take one number for each axis");
  if (file.empty() && (isAsIs || !center.empty()))
    throw UsageError("--psf-center and --psf-as-is need --psf");
  Optics shared{
      .numericalAperture = aperture, .immersionIndex = immersionIndex, .sampleIndex = sampleIndex, .depth = depth};
  if (!microscope.empty())
    shared.kind = microscope == "confocal" ? MicroscopeKind::Confocal : MicroscopeKind::WideField;
  if (shared.kind == MicroscopeKind::WideField && (!pinhole.empty() || !excitation.empty()))
    throw UsageError("a wide-field microscope takes neither --pinhole nor --excitation");
  if (!pinhole.empty() || !excitation.empty())
    shared.kind = MicroscopeKind::Confocal;
  if (depth && !sampleIndex)
    throw UsageError("--depth needs --sample-index");
  std::vector<Optics> channels(std::max({std::size_t{1}, emission.size(), excitation.size(), pinhole.size()}), shared);
  for (const auto& [values, member] : {std::pair(&emission, &Optics::emissionWavelength),
                                       {&excitation, &Optics::excitationWavelength},
                                       {&pinhole, &Optics::pinhole}})
  {
    if (values->size() > 1 && values->size() != channels.size())
      throw UsageError("--wavelength, --excitation and --pinhole take one number for all channels, or one for each");
    for (std::size_t c = 0; c < channels.size() && !values->empty(); ++c)
      channels[c].*member = (*values)[c % values->size()];
  }
  if (channels[0] == Optics())
    return {};
  if (!file.empty() || !widths.empty())
    throw UsageError("the optics of a microscope cannot be combined with --psf or --psf-fwhm");
  return channels;
}

void PSFArguments::RequireSource(const std::string& name, const Grid& image, const std::vector<Optics>& recorded) const
{
  for (const auto& [option, count] : {std::pair("--psf-center", center.size()),
                                      {"--psf-fwhm", widths.size() > 1 ? widths.size() : 0},
                                      {"--voxel-size", voxelSize.size()}})
    if (count == 1 || (count == 2 && image.size[2] > 1))
      throw UsageError(Text(option, " needs a number for each axis of ", name));
  if (!file.empty() || !widths.empty())
    return;
  for (const Optics& known : recorded.empty() ? std::vector<Optics>(1) : recorded)
    if (!(aperture || known.numericalAperture) || (emission.empty() && !known.emissionWavelength))
      throw UsageError(
          Text("give --psf FILE, --psf-fwhm MM, or --na and --wavelength: the optics of ", name, " are not known"));
  for (int a = 0; a < 3 && voxelSize.empty(); ++a)
    if (image.size[a] > 1 && image.spacing[a] == 1)
      throw UsageError(Text("give --voxel-size: the size of the voxels of ", name, " is not known"));
}

detail::PSFSettings PSFArguments::MakeSettings(const Image* kernel, std::vector<Optics> recorded) const
{
  return {kernel != nullptr ? detail::ReadWhole(*kernel) : Field(),
          center,
          !isAsIs,
          widths,
          GetOptics(),
          std::move(recorded),
          voxelSize};
}

Image::Pointer PSFArguments::ReadKernel(detail::RunFiles& files, const Grid& image, int channels) const
{
  if (file.empty())
    return nullptr;
  Image::Pointer kernel = files.Read(file);
  try
  {
    MakeSettings(kernel, {}).Make(image, channels, 0);
  }
  catch (const Error& error)
  {
    detail::Refuse(file, error.what());
  }
  return kernel;
}

void AddPSFOptions(const Command& command, PSFArguments& arguments)
{
  const Option psf = command.AddOption("--psf", "FILE", arguments.file,
                                       "The image of a bead or a point, for all channels or with one for each");
  const Option center = command
                            .AddOption("--psf-center,--psf-centre", "X,Y[,Z]", arguments.center,
                                       "The voxel of the PSF at which the point lies, from 0 (default: found)")
                            .AtLeast(0);
  const Option asIs =
      command.AddFlag("--psf-as-is", arguments.isAsIs, "Do not remove its background, centre it or resample it");
  const Option widths =
      command
          .AddOption("--psf-fwhm", "MM[,MM...]", arguments.widths,
                     "A Gaussian PSF of this full width at half maximum: one for all axes, or one for each")
          .AtLeast(0)
          .Excludes(psf)
          .Excludes(center);
  const Command optics = command.InGroup("Microscope, for a computed PSF (default: from OME metadata)");
  optics.AddOption("--microscope", "KIND", arguments.microscope, "wide-field or confocal")
      .OneOf({"wide-field", "confocal"});
  optics.AddOption("--na", "NA", arguments.aperture, "The numerical aperture of the objective").Between(0.02, 1.7);
  optics
      .AddOption("--wavelength", "NM[,NM...]", arguments.emission,
                 "The emission wavelength, for all channels or for each")
      .Between(200, 2000);
  optics
      .AddOption("--excitation", "NM[,NM...]", arguments.excitation,
                 "The excitation wavelength of a confocal microscope")
      .Between(200, 2000);
  optics.AddOption("--pinhole", "AU[,AU...]", arguments.pinhole, "The diameter of its pinhole in Airy units")
      .Between(0, 10);
  optics.AddOption("--immersion-index", "N", arguments.immersionIndex, "The refractive index of the immersion medium")
      .Between(1, 2);
  optics.AddOption("--sample-index", "N", arguments.sampleIndex, "The refractive index of the sample").Between(1, 2);
  optics
      .AddOption("--depth", "UM", arguments.depth,
                 "How far the object lies beyond the cover glass; negative if the slices run toward it")
      .Between(-200, 200);
  optics.AddOption("--voxel-size", "UM,UM[,UM]", arguments.voxelSize, "The size of the image's voxels in micrometres")
      .Positive()
      .Excludes(asIs)
      .Excludes(widths);
}

} // namespace hotv::app
