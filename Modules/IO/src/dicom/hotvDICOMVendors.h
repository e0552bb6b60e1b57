#ifndef hotvDICOMVendors_h
#define hotvDICOMVendors_h

#include "hotvDICOMFrames.h"
#include "hotvSiemensCSA.h"

// The makers of scanners, and their private attributes.

namespace hotv::detail
{

enum class Vendor
{
  Other,
  Canon, ///< formerly Toshiba
  GE,
  Philips,
  Siemens,
  UIH
};

Vendor FindVendor(DcmItem& data);

/** An attribute in a block that `creator` has reserved. */
struct PrivateTag
{
  std::uint16_t group;
  const char* creator;
  std::uint8_t element;
  /** How to read it from implicit syntax, where the file does not say. */
  DcmEVR representation;

  /** Its place in this item. If an anonymiser took the reservations away, that is in the first block. */
  std::optional<DcmTagKey> Locate(DcmItem& item) const;

  /** Empty if it is absent or not numeric. */
  std::vector<double> GetNumbers(DcmItem& item) const;
  double GetNumber(DcmItem& item, double fallback) const;
};

/** The image header of a Siemens file. Empty for other makers, and for Siemens from software XA on. */
CSAHeader ReadCSAHeader(DcmItem& data);

} // namespace hotv::detail

#endif
