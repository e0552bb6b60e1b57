#ifndef hotvNumberedFiles_h
#define hotvNumberedFiles_h

#include "detail/hotvStagedOutput.h"

#include <cstdint>
#include <string>

namespace hotv::detail
{

/** Whether it is that of a PNG or TIFF file. */
bool IsPictureName(const std::string& name);

/** Outputs such as frames/%04d.png, numbered from 1, which appear together. */
class NumberedFiles
{
public:
  /** Whether the name of the file has %d, or %0Nd for N digits. */
  static bool IsPattern(const std::string& name);

  NumberedFiles(const std::string& pattern, std::int64_t count, bool force,
                const std::vector<std::filesystem::path>& inputs);

  /** Where to write one, counted from 0. */
  std::filesystem::path Stage(std::int64_t index) { return m_Staged.Stage(m_Names[index]); }
  void Commit() { m_Staged.Commit(); }

private:
  std::vector<std::filesystem::path> m_Names;
  StagedFiles m_Staged;
};

} // namespace hotv::detail

#endif
