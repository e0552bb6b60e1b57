#ifndef hotvFiles_h
#define hotvFiles_h

#include "hotvCommand.h"
#include "hotvFileOptions.h"
#include "hotvImage.h"
#include "hotvStreamingPlan.h"

#include <itkProcessObject.h>

#include <filesystem>

namespace hotv
{
template <typename TImage>
class ImageReaderBase;
}

namespace hotv::app
{

class Canvas;

inline constexpr const char* InputHelp = "An image file, a DICOM file or a DICOM folder";
inline constexpr const char* OutputHelp = "A .nii, .nii.gz, .nrrd, .mha, .mrc, .tif or .png file, or FOLDER/ for DICOM";

/** The shared options that concern files and messages. */
struct FileOptions
{
  std::string series;
  /** The files of that series, if the study has been searched already. */
  std::vector<std::string> names;
  bool resample = false;
  bool sliceWise = false;
  bool force = false;
  bool quiet = false;

  IrregularSlices GetIrregularSlices() const
  {
    return resample ? IrregularSlices::Resample : sliceWise ? IrregularSlices::Keep : IrregularSlices::Refuse;
  }
};

Option AddSeriesOption(const Command& command, FileOptions& options);

/** --resample, and --slice-wise with this help. */
void AddStackOptions(const Command& command, FileOptions& options, const std::string& sliceWiseHelp);

void AddMemoryOption(const Command& command, std::string& maxMemory);

/** --force and --quiet. */
void AddOutputOptions(const Command& command, FileOptions& options);

/** The files of one run. Open all inputs and reserve all outputs before the work starts: then nothing is computed in
 * vain, and no output replaces an input or another output. Warnings are printed as they arise. */
class Files
{
public:
  explicit Files(bool force = false);

  /** Reads the header. The pixels come when a pipeline asks for them. The image lives as long as this object. */
  Image* Open(const std::string& name, const FileOptions& options = {});

  /** The same through a reader that has its settings. */
  Image* Open(ImageReaderBase<Image>& reader);

  /** Reads the header and all pixels. */
  Image* Read(const std::string& name, const std::string& series = {});

  /** Opens an image that must lie on the grid of `like`, such as a mask. It has the volumes of `like`, or one. If it
   * has another axis order it is read whole and brought into that of `like`. */
  Image::Pointer OpenOnGridOf(const std::string& name, const Image& like, const FileOptions& options = {});

  /** The same for an image with any number of volumes. */
  Image::Pointer OpenInSpaceOf(const std::string& name, const Image& like, const FileOptions& options = {});

  /** Keeps a filter alive as long as the readers. */
  void Keep(itk::ProcessObject* filter) { m_Readers.emplace_back(filter); }

  /** Counts a file that was read in another way among the inputs. */
  void Protect(const std::string& name) { m_Inputs.emplace_back(name); }

  /** Refuses unless an image of the shape of `like` can be written under this name. Returns whether it can be
   * written in slabs. Reserve other files first, unless they are to lie in this folder. */
  bool ReserveImage(const std::string& name, const Image* like);

  /** The same for any other file. It may lie in a reserved folder, if it is written after that. */
  void ReserveFile(const std::string& name);

  /** The same for a preview, whose name must end in .png. */
  void ReservePreview(const std::string& name);

  /** Reserves a run's report and preview, unless their names are empty, and in between calls `reserveOutputs`.
   * `output` is the first name that this reserves. */
  void ReserveWithReport(const std::string& report, const std::string& preview, const std::string& output,
                         const std::function<void()>& reserveOutputs);

  /** Updates the image's pipeline and writes the result, in about so many slabs. */
  void WriteImage(const std::string& name, const Image* image, unsigned divisions = 1) const;

  void WriteText(const std::string& name, const std::string& text) const;
  void WritePreview(const std::string& name, const Canvas& canvas) const;

  /** A report may have the name that the JSON side-car would have, and then takes its place. */
  Sidecars ChooseSidecars(const std::string& name) const;

private:
  Image::Pointer OpenAligned(const std::string& name, const Image& like, const FileOptions& options, bool anyVolumes);
  void Claim(const std::string& name);

  bool m_Force;
  std::vector<itk::ProcessObject::Pointer> m_Readers;
  std::vector<std::filesystem::path> m_Inputs;
  std::vector<std::filesystem::path> m_Outputs;
};

/** Makes a folder for outputs if it is absent, and removes it again if nothing came to lie in it. */
class OutputFolder
{
public:
  /** An empty name stands for no folder. */
  explicit OutputFolder(const std::string& name);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

private:
  std::filesystem::path m_Made;
};

/** Whether a request for one slice of the image brings no more than that into memory. */
bool CanStream(Image& image);

/** For copying the image to an output, with no halo and no solver. */
StreamingNeeds GetStreamingNeeds(Image& image, bool outputStreams);

/** "128 x 128 x 64 voxels of 1.75 x 1.75 x 2.5 mm" */
std::string Describe(const Image& image);

} // namespace hotv::app

#endif
