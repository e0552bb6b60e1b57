#ifndef hotvRunFiles_h
#define hotvRunFiles_h

#include "detail/hotvInputFiles.h"
#include "hotvFileOptions.h"

#include <filesystem>
#include <functional>
#include <map>
#include <span>

namespace hotv::detail
{

/** The files of one run. Open all inputs and reserve all outputs before the work starts: then nothing is computed in
 * vain, and no output replaces an input or another output.  */
class RunFiles : public InputFiles
{
public:
  /** With `force`, outputs that exist are replaced. The handler hears of warnings as they arise, and ITK prints none.
   */
  explicit RunFiles(bool force = false, WarningHandler warn = {});

  /** For the image of this name, before it is reserved. */
  void SetOutputType(const std::string& name, OutputType type) { m_Types[name] = type; }

  bool MayOverwrite() const { return m_Force; }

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
  void Claim(const std::string& name);
  OutputType GetOutputType(const std::string& name) const
  {
    return m_Types.contains(name) ? m_Types.at(name) : OutputType::Default;
  }

  bool m_Force;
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
