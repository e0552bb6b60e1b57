#include "hotvSubcommands.h"

namespace hotv::app
{

// Each is in the file of its name under Commands.
void DeclareCompare(const Command& command);
void DeclareConvert(const Command& command);
void DeclareDecompress(const Command& command);
void DeclareDeconvolve(const Command& command);
void DeclareDenoise(const Command& command);
void DeclareDTI(const Command& command);
void DeclareDualEnergy(const Command& command);
void DeclareFlow(const Command& command);
void DeclareInfo(const Command& command);
void DeclareInpaint(const Command& command);
void DeclareMRI(const Command& command);
void DeclareMRPET(const Command& command);
void DeclarePET(const Command& command);
void DeclarePhantom(const Command& command);
void DeclarePSF(const Command& command);
void DeclareQSM(const Command& command);
void DeclareSinglePixel(const Command& command);
void DeclareStereo(const Command& command);
void DeclareTomography(const Command& command);
void DeclareZoom(const Command& command);

namespace
{

constexpr Subcommand All[] = {
    {"denoise", "Remove noise and keep edges, with nothing to tune", HOTV_HAS_DENOISING ? DeclareDenoise : nullptr,
     "Denoising", "strength refine noise sigma mask series fourth-axis max-memory preview report force"},
    {"deconvolve", "Remove blur and noise", HOTV_HAS_DECONVOLUTION ? DeclareDeconvolve : nullptr, "Deconvolution",
     "psf psf-fwhm microscope strength background series max-memory preview report force"},
    {"psf", "Compute the PSF of a microscope, or prepare a measured one", HOTV_HAS_DECONVOLUTION ? DeclarePSF : nullptr,
     "Deconvolution", "psf like microscope na wavelength immersion-index voxel-size size force"},
    {"dti", "Reconstruct diffusion tensors and their maps", HOTV_HAS_DIFFUSIONTENSOR ? DeclareDTI : nullptr,
     "DiffusionTensor", "bval bvec mask layout max-b strength series preview report force"},
    {"qsm", "Map magnetic susceptibility from gradient-echo phase", HOTV_HAS_SUSCEPTIBILITY ? DeclareQSM : nullptr,
     "Susceptibility", "magnitude echo-time field-strength mask reference strength series preview report force"},
    {"mri", "Reconstruct parallel and dynamic MRI from raw k-space", HOTV_HAS_MRI ? DeclareMRI : nullptr, "MRI",
     "trajectory sensitivities size strength keep-samples preset preview report force"},
    {"tomography", "Reconstruct electron or X-ray tomography from tilt series",
     HOTV_HAS_TOMOGRAPHY ? DeclareTomography : nullptr, "Tomography",
     "angles center flat dark size strength max-memory preview report force"},
    {"pet", "Reconstruct PET from sinograms", HOTV_HAS_TOMOGRAPHY ? DeclarePET : nullptr, "Tomography",
     "angles attenuation normalization randoms scatter psf-fwhm strength preview report force"},
    {"mr-pet", "Reconstruct MR and PET together", HOTV_HAS_MRPET ? DeclareMRPET : nullptr, "MRPET",
     "angles attenuation normalization randoms scatter psf-fwhm sensitivities strength preview report force"},
    {"inpaint", "Fill holes", HOTV_HAS_RECONSTRUCTION ? DeclareInpaint : nullptr, "Reconstruction",
     "holes strength series preview report force"},
    {"zoom", "Make voxels finer, or thick slices isotropic", HOTV_HAS_RECONSTRUCTION ? DeclareZoom : nullptr,
     "Reconstruction", "factor spacing strength series preview report force"},
    {"single-pixel", "Reconstruct an image from few random measurements",
     HOTV_HAS_RECONSTRUCTION ? DeclareSinglePixel : nullptr, "Reconstruction",
     "patterns strength sigma preview report force"},
    {"dual-energy", "Denoise the two scans of dual-energy CT together",
     HOTV_HAS_DENOISING ? DeclareDualEnergy : nullptr, "Denoising",
     "strength series series-b format preview report force"},
    {"flow", "Estimate the motion between two pictures or volumes", HOTV_HAS_MOTION ? DeclareFlow : nullptr, "Motion",
     "strength match in-voxels preview report force"},
    {"stereo", "Estimate the disparity of a stereo pair", HOTV_HAS_MOTION ? DeclareStereo : nullptr, "Motion",
     "max-disparity min-disparity occlusions strength preview report force"},
    {"decompress", "Decode JPEG, JPEG 2000, DjVu or MPEG-2 with fewer artefacts",
     HOTV_HAS_DECOMPRESSION ? DeclareDecompress : nullptr, "Decompression", "model strength page preview report force"},
    {"info", "List the series of a study", DeclareInfo},
    {"convert", "Write an image in another format", DeclareConvert},
    {"compare", "Measure how an image differs from a reference", DeclareCompare},
    {"phantom", "Make a test image, with or without noise", HOTV_HAS_PHANTOMS ? DeclarePhantom : nullptr, "Phantoms"}};

} // namespace

std::vector<Subcommand> GetSubcommands(bool withLeftOut)
{
  std::vector<Subcommand> list(std::begin(All), std::end(All));
  std::erase_if(list, [=](const Subcommand& subcommand) { return !withLeftOut && subcommand.declare == nullptr; });
  return list;
}

} // namespace hotv::app
