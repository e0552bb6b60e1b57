#include "hotvSubcommands.h"

namespace hotv::app
{

// Each is in the file of its name.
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
void DeclareQSM(const Command& command);
void DeclareSinglePixel(const Command& command);
void DeclareStereo(const Command& command);
void DeclareTomography(const Command& command);
void DeclareZoom(const Command& command);

std::vector<Subcommand> GetSubcommands()
{
  return {{"denoise", "Remove noise and keep edges, with nothing to tune", DeclareDenoise},
          {"deconvolve", "Remove blur and noise", DeclareDeconvolve},
          {"dti", "Reconstruct diffusion tensors and their maps", DeclareDTI},
          {"qsm", "Map magnetic susceptibility from gradient-echo phase", DeclareQSM},
          {"mri", "Reconstruct parallel and dynamic MRI from raw k-space", DeclareMRI},
          {"tomography", "Reconstruct electron or X-ray tomography from tilt series", DeclareTomography},
          {"pet", "Reconstruct PET from sinograms", DeclarePET},
          {"mr-pet", "Reconstruct MR and PET together", DeclareMRPET},
          {"inpaint", "Fill holes", DeclareInpaint},
          {"zoom", "Make voxels finer, or thick slices isotropic", DeclareZoom},
          {"single-pixel", "Reconstruct an image from few random measurements", DeclareSinglePixel},
          {"dual-energy", "Denoise the two scans of dual-energy CT together", DeclareDualEnergy},
          {"flow", "Estimate the motion between two pictures or volumes", DeclareFlow},
          {"stereo", "Estimate the disparity of a stereo pair", DeclareStereo},
          {"decompress", "Decode JPEG, JPEG 2000, DjVu or MPEG-2 with fewer artefacts", DeclareDecompress},
          {"info", "List the series of a study", DeclareInfo},
          {"convert", "Write an image in another format", DeclareConvert},
          {"compare", "Measure how an image differs from a reference", DeclareCompare},
          {"phantom", "Make a test image, with or without noise", DeclarePhantom}};
}

} // namespace hotv::app
