#ifndef hotvISMRMRDHeader_h
#define hotvISMRMRDHeader_h

#include "detail/hotvImageHeader.h"
#include "hotvGrid.h"

#include <ismrmrd/xml.h>

// What the XML header of ISMRMRD says. Failures are hotv::Error, and name the file.

namespace hotv::detail
{

/** The result has at least one encoding. */
ISMRMRD::IsmrmrdHeader ParseISMRMRDHeader(const std::filesystem::path& path, const char* xml);

/** The encoded space and the recon space of an encoding. */
struct EncodingSpaces
{
  EncodingSpaces(const std::filesystem::path& path, const ISMRMRD::Encoding& encoding);

  /** The factors that take a trajectory to cycles over the recon space, for one that reaches this far from the centre
   * along each axis. Files do not state their unit, so it is the customary one in which that fills the encoded space.
   */
  std::array<double, 3> FindTrajectoryScales(const std::filesystem::path& path,
                                             const std::array<double, 3>& reach) const;

  Coordinates encoded{1, 1, 1, 1};
  Coordinates recon{1, 1, 1, 1};
  std::array<double, 3> spacing{};      ///< of the recon space
  std::array<double, 3> oversampling{}; ///< the encoded field of view over that of the recon space
};

Acquisition DescribeSequence(const ISMRMRD::IsmrmrdHeader& header, std::size_t contrast, Index frames);

} // namespace hotv::detail

#endif
