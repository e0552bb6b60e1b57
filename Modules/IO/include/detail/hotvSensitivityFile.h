#ifndef hotvSensitivityFile_h
#define hotvSensitivityFile_h

#include "detail/hotvRawScan.h"

#include <map>

namespace hotv::detail
{

/** Collects the sensitivities of slices and frames, and writes them as a .cfl file that OpenSensitivities reads. */
class SensitivityFile
{
public:
  /** The size has any slices along its third axis, and frames only if each has its own sensitivities. */
  SensitivityFile(const Coordinates& size, Index slices, int components);

  /** What it holds at most. */
  Index GetBytes() const;
  void Add(const Coordinates& start, const std::vector<Field>& sets);
  /** If any slice has two sets, the others get a second one of zeros. */
  void Write(const std::filesystem::path& path, bool overwrite) const;

private:
  RawArray m_Array; ///< of one set
  std::map<Coordinates, std::vector<Field>> m_Pieces;
};

} // namespace hotv::detail

#endif
