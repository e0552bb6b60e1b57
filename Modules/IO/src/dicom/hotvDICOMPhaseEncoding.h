#ifndef hotvDICOMPhaseEncoding_h
#define hotvDICOMPhaseEncoding_h

#include "hotvDICOMSlice.h"
#include "hotvDICOMVendors.h"

// What the correction of distortion needs to know.
namespace hotv::detail
{

/** Sets a slice's label "phase direction", as BIDS would name it for the slice's own grid, and whether it is mirrored.
 */
void ReadPhaseDirection(const SliceAttributes& attributes, Vendor vendor, const CSAHeader& csa, DICOMSlice& slice);

/** 0 along a row, 1 down a column. */
std::optional<int> FindPhaseAxis(const SliceAttributes& attributes);

struct Readout
{
  /** In seconds, as FSL defines it. */
  double total;
  /** The maker gives only what it can be estimated from. */
  bool isEstimate = false;
};

/** For an echo-planar slice with so many pixels along the phase direction. */
std::optional<Readout> FindReadout(DcmDataset& data, std::int64_t pixels);

} // namespace hotv::detail

#endif
