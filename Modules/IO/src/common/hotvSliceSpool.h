#ifndef hotvSliceSpool_h
#define hotvSliceSpool_h

#include "detail/hotvComponents.h"
#include "hotvByteStreams.h"

#include <optional>
#include <vector>

namespace hotv::detail
{

/** Keeps slices on disk for a writer that must see all values before it can store the first. */
class SliceSpool
{
public:
  /** `output` is the name that an error gives. */
  SliceSpool(std::filesystem::path file, const std::filesystem::path& output, const ImageHeader& image);

  void Append(ConstValues values, std::int64_t count);
  /** Once all have been appended. The values last until the next call. */
  ConstValues Get(std::int64_t slice);

private:
  std::filesystem::path m_File;
  ComponentType m_Type;
  std::vector<char> m_Slice;
  ByteWriter m_Writer;
  std::optional<ByteReader> m_Reader;
};

} // namespace hotv::detail

#endif
