#ifndef hotvRunFiles_h
#define hotvRunFiles_h

#include "detail/hotvGeneralImage.h"
#include "hotvFileOptions.h"

#include <itkProcessObject.h>

#include <filesystem>
#include <functional>
#include <map>
#include <span>

namespace hotv
{
template <typename TImage>
class ImageReaderBase;
}

namespace hotv::detail
{

/** Which image of a file or folder is meant, and how its slices are taken. */
struct InputOptions
{
  std::string series = {};
  /** The files of that series, if the study has been searched already. */
  std::vector<std::string> names = {};
  bool resample = false;
  bool sliceWise = false;
  /** See IrregularSlices::KeepUneven. */
  bool keepsUneven = false;

  IrregularSlices GetIrregularSlices() const
  {
    if (resample || sliceWise)
      return resample ? IrregularSlices::Resample : IrregularSlices::Keep;
    return keepsUneven ? IrregularSlices::KeepUneven : IrregularSlices::Refuse;
  }
};

/** The files of one run. Open all inputs and reserve all outputs before the work starts: then nothing is computed in
 * vain, and no output replaces an input or another output.  */
class RunFiles
{
public:
  using WarningHandler = std::function<void(const std::string&)>;

  /** With `force`, outputs that exist are replaced. The handler hears of warnings as they arise. */
  explicit RunFiles(bool force = false, WarningHandler warn = {});

  /** For the image of this name, before it is reserved. */
  void SetOutputType(const std::string& name, OutputType type) { m_Types[name] = type; }

  bool MayOverwrite() const { return m_Force; }
  void Warn(const std::vector<std::string>& warnings) const;

  /** Reads the header. The pixels come when a pipeline asks for them. The image lives as long as this object. */
  GeneralImage* Open(const std::string& name, const InputOptions& options = {});

  /** The same through a reader that has its settings. */
  GeneralImage* Open(ImageReaderBase<GeneralImage>& reader);

  /** Reads the header and all pixels. */
  GeneralImage* Read(const std::string& name, const std::string& series = {});

  /** Opens an image that must lie on the grid of `like`, such as a mask. It has the volumes of `like`, or one. If it
   * has another axis order it is read whole and brought into that of `like`. */
  GeneralImage::Pointer OpenOnGridOf(const std::string& name, const GeneralImage& like,
                                     const InputOptions& options = {});

  /** The same for an image with any number of volumes. */
  GeneralImage::Pointer OpenInSpaceOf(const std::string& name, const GeneralImage& like,
                                      const InputOptions& options = {});

  /** Keeps a filter alive as long as the readers. */
  void Keep(itk::ProcessObject* filter) { m_Readers.emplace_back(filter); }

  /** Counts a file that was read in another way among the inputs. */
  void Protect(const std::string& name) { m_Inputs.emplace_back(name); }

  /** Refuses unless an image of the shape of `like` can be written under this name. Returns whether it can be
   * written in slabs. Reserve other files first, unless they are to lie in this folder. */
  bool ReserveImage(const std::string& name, const GeneralImage* like);

  /** The same for any other file. It may lie in a reserved folder, if it is written after that. */
  void ReserveFile(const std::string& name);

  /** The same for a preview, whose name must end in .png. */
  void ReservePreview(const std::string& name);

  /** Reserves a run's report and preview, unless their names are empty, and in between calls `reserveOutputs`.
   * `output` is the first name that this reserves. */
  void ReserveWithReport(const std::string& report, const std::string& preview, const std::string& output,
                         const std::function<void()>& reserveOutputs);

  /** Updates the image's pipeline and writes the result, in about so many slabs. */
  void WriteImage(const std::string& name, const GeneralImage* image, unsigned divisions = 1) const;

  void WriteText(const std::string& name, const std::string& text) const;
  void WritePicture(const std::string& name, Index width, std::span<const std::array<std::uint8_t, 3>> pixels) const;

  /** A report may have the name that the JSON side-car would have, and then takes its place. */
  Sidecars ChooseSidecars(const std::string& name) const;

private:
  GeneralImage::Pointer OpenAligned(const std::string& name, const GeneralImage& like, const InputOptions& options,
                                    bool anyVolumes);
  void Claim(const std::string& name);
  OutputType GetOutputType(const std::string& name) const
  {
    return m_Types.contains(name) ? m_Types.at(name) : OutputType::Default;
  }

  bool m_Force;
  WarningHandler m_Warn;
  std::vector<itk::ProcessObject::Pointer> m_Readers;
  std::vector<std::filesystem::path> m_Inputs;
  std::vector<std::filesystem::path> m_Outputs;
  std::map<std::string, OutputType> m_Types;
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

} // namespace hotv::detail

#endif
