#ifndef hotvInputFiles_h
#define hotvInputFiles_h

#include "detail/hotvGeneralImage.h"
#include "hotvFileOptions.h"

#include <itkProcessObject.h>

#include <filesystem>
#include <functional>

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

/** Opens images, and keeps their readers and the names of their files. */
class InputFiles
{
public:
  using WarningHandler = std::function<void(const std::string&)>;

  /** The handler hears of warnings as they arise. Only the program may ask to mute the libraries' own error output. */
  explicit InputFiles(WarningHandler warn = {}, bool mutesLibraries = false)
      : m_Warn(std::move(warn)), m_MutesLibraries(mutesLibraries)
  {
  }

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

  const std::vector<std::filesystem::path>& GetInputs() const { return m_Inputs; }

private:
  GeneralImage::Pointer OpenAligned(const std::string& name, const GeneralImage& like, const InputOptions& options,
                                    bool anyVolumes);

  WarningHandler m_Warn;
  bool m_MutesLibraries;
  std::vector<itk::ProcessObject::Pointer> m_Readers;
  std::vector<std::filesystem::path> m_Inputs;
};

} // namespace hotv::detail

#endif
