#include "hotvDICOMFile.h"

#include "common/hotvByteStreams.h"

namespace hotv::detail
{

Signature FindDICOMSignature(const std::filesystem::path& path)
{
  const std::string start = PeekBytes(path, 0, 132);
  if (start.size() < 132)
    return Signature::None;
  if (start.ends_with("DICM"))
    return Signature::Certain;
  const bool startsWithLowTag = (start[0] == 2 || start[0] == 8) && start[1] == 0 && start[3] == 0;
  return startsWithLowTag ? Signature::Weak : Signature::None;
}

} // namespace hotv::detail
