#ifndef hotvFileArguments_h
#define hotvFileArguments_h

#include "detail/hotvRunFiles.h"
#include "hotvCommand.h"

namespace hotv::app
{

/** The one image type of the program. */
using Image = detail::GeneralImage;

inline constexpr const char* InputHelp = "An image file, a DICOM file or a DICOM folder";
inline constexpr const char* OutputHelp = "A .nii, .nii.gz, .nrrd, .mha, .mrc, .tif or .png file, or FOLDER/ for DICOM";

/** The shared options that concern files and messages. */
struct FileArguments : detail::InputOptions
{
  bool force = false;
  bool quiet = false;
  std::string outputType;

  OutputType GetOutputType() const { return FromName(outputType, OutputType::Float32, OutputType::Default); }
};

Option AddSeriesOption(const Command& command, detail::InputOptions& options);

/** --resample, and --slice-wise with this help. */
void AddStackOptions(const Command& command, detail::InputOptions& options, const std::string& sliceWiseHelp);

void AddOutputTypeOption(const Command& command, FileArguments& options);

/** --force and --quiet. */
void AddOutputOptions(const Command& command, FileArguments& options);

} // namespace hotv::app

#endif
