#ifndef hotvEchoFiles_h
#define hotvEchoFiles_h

#include "detail/hotvInputFiles.h"

namespace hotv::detail
{

/** An image file, or a series of a study. */
struct NamedInput
{
  std::string name;
  InputOptions options;
};

/** The images of a gradient-echo scan. Each part may be spread over several sources, in the order of the echoes. */
struct EchoFiles
{
  std::vector<NamedInput> phase; ///< or the real part
  std::vector<NamedInput> imaginary;
  std::vector<NamedInput> magnitude;
};

/** In a DICOM study, the series that belong together. For a file, or the one scan in a folder of NIfTI files, the
 * others that BIDS or dcm2niix would have named after it; with `isOneEcho`, only those of its own echo. */
EchoFiles FindEchoFiles(const NamedInput& input, bool isOneEcho);

/** The same for a magnitude image or an imaginary part that was named by itself. */
std::vector<NamedInput> FindPart(const NamedInput& source, const std::string& part, bool isOneEcho);

/** The volumes of all sources as one image, on the grid in space of `like` if that is given. Nothing is read yet. */
GeneralImage::Pointer OpenEchoes(InputFiles& files, const std::vector<NamedInput>& sources,
                                 const GeneralImage* like = nullptr);

/** "a.nii, b.nii" or "study/ series 3" */
std::string Describe(const std::vector<NamedInput>& sources);

} // namespace hotv::detail

#endif
