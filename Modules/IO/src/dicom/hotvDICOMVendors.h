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
  std::string GetText(DcmItem& item) const;
  std::string_view GetBytes(DcmItem& item) const;

  /** The slice's own attributes if it is among them, and else the file's. */
  DcmItem& In(const SliceAttributes& attributes) const;

  /** Gives it a new value if it has one. */
  void Change(DcmItem& item, double value) const;
  void Remove(DcmItem& item) const;
};

inline constexpr PrivateTag SiemensImageHeader{0x0029, "SIEMENS CSA HEADER", 0x10, EVR_OB};
inline constexpr PrivateTag SiemensSeriesHeader{0x0029, "SIEMENS CSA HEADER", 0x20, EVR_OB};
inline constexpr PrivateTag SiemensImagesInMosaic{0x0019, "SIEMENS MR HEADER", 0x0A, EVR_US};
inline constexpr PrivateTag SiemensSlicePosition{0x0019, "SIEMENS MR HEADER", 0x15, EVR_FD};
inline constexpr PrivateTag SiemensMosaicTimes{0x0019, "SIEMENS MR HEADER", 0x29, EVR_FD};
inline constexpr PrivateTag SiemensPhaseBandwidth{0x0019, "SIEMENS MR HEADER", 0x28, EVR_FD};
inline constexpr PrivateTag SiemensXAPhaseBandwidth{0x0021, "SIEMENS MR SDI 02", 0x53, EVR_FD};
inline constexpr PrivateTag GEBValue{0x0043, "GEMS_PARM_01", 0x39, EVR_IS};
inline constexpr PrivateTag GESlicesInVolume{0x0021, "GEMS_RELA_01", 0x4F, EVR_SS};
inline constexpr PrivateTag PhilipsScaleIntercept{0x2005, "Philips MR Imaging DD 001", 0x0D, EVR_FL};
inline constexpr PrivateTag PhilipsScaleSlope{0x2005, "Philips MR Imaging DD 001", 0x0E, EVR_FL};
inline constexpr PrivateTag UIHBValue{0x0065, "Image Private Header", 0x09, EVR_FD};
inline constexpr PrivateTag UIHSlicesInVolume{0x0065, "Image Private Header", 0x50, EVR_DS};
inline constexpr PrivateTag UIHFrames{0x0065, "Image Private Header", 0x51, EVR_SQ};

/** The image header of a Siemens file. Empty for other makers, and for Siemens from software XA on. */
CSAHeader ReadCSAHeader(DcmItem& data);

} // namespace hotv::detail

#endif
