#ifndef hotvISMRMRD_h
#define hotvISMRMRD_h

#include "detail/hotvRawScan.h"

namespace hotv::detail
{

/** The first encoding space of the group "dataset", or else fastMRI's layout. The file is never opened for writing. */
RawScan OpenISMRMRD(const std::filesystem::path& path, const RawOptions& options);

/** The array /kspace, with the header of ISMRMRD in /ismrmrd_header. Empty if the file has no such array. */
std::optional<RawScan> OpenFastMRI(const std::filesystem::path& path, const RawOptions& options);

} // namespace hotv::detail

#endif
