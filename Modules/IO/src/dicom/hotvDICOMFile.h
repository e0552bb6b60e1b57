#ifndef hotvDICOMFile_h
#define hotvDICOMFile_h

#include <filesystem>

namespace hotv::detail
{

/** How far the first bytes of a file say that it is DICOM. */
enum class Signature
{
  None,
  Weak,   ///< starts like a bare data set, as files from old archives do
  Certain ///< has the preamble and "DICM"
};

/** Does not involve DCMTK, whose dictionary takes longer to load than many images do. */
Signature FindDICOMSignature(const std::filesystem::path& path);

} // namespace hotv::detail

#endif
