#ifndef hotvEchoFiles_h
#define hotvEchoFiles_h

#include "hotvFiles.h"

namespace hotv::app
{

/** An image file, or a series of a study. */
struct Source
{
  std::string name;
  FileOptions options;
};

/** The images of a gradient-echo scan. Each part may be spread over several sources, in the order of the echoes. */
struct EchoFiles
{
  std::vector<Source> phase; ///< or the real part
  std::vector<Source> imaginary;
  std::vector<Source> magnitude;
};

/** In a DICOM study, the series that belong together. For a file, the others that BIDS or dcm2niix would have named
 * after it; with `isOneEcho`, only those of its own echo. */
EchoFiles FindEchoFiles(const Source& input, bool isOneEcho);

/** The same for a magnitude image or an imaginary part that was named by itself. */
std::vector<Source> FindPart(const Source& source, const std::string& part, bool isOneEcho);

/** The volumes of all sources as one image, on the grid in space of `like` if that is given. Nothing is read yet. */
Image::Pointer OpenEchoes(Files& files, const std::vector<Source>& sources, const Image* like = nullptr);

/** "a.nii, b.nii" or "study/ series 3" */
std::string Describe(const std::vector<Source>& sources);

} // namespace hotv::app

#endif
