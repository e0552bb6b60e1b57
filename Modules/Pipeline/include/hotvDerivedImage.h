#ifndef hotvDerivedImage_h
#define hotvDerivedImage_h

#include <itkMetaDataDictionary.h>

#include <array>
#include <string>

namespace hotv
{

/** What an image holds that no longer has the signal of its source, such as a map of T2 or a segmentation. */
struct DerivedImage
{
  /** One to 16 capitals, digits and underscores, such as "T2_MAP". It becomes DICOM's image type. */
  std::string name;
  /** Of the values, such as "ms"; up to 16 characters of ASCII without a backslash. */
  std::string units = {};
  /** The values to show as black and white. If they are equal, the whole range is shown. */
  std::array<double, 2> window{};
  /** How it was made. This is added to metadata::Derivation; by default the name is. */
  std::string method = {};
  /** From 0 to 9. Give each of several images from one source its own, so that their series numbers differ. */
  int order = 0;

  bool operator==(const DerivedImage&) const = default;
};

/** The dictionary of a derived image, from that of its source. The patient, the study and the scanner stay. What
 * described the signal goes: its units, the part of a complex image, echo times and gradients. Throws hotv::Error for a
 * description that breaks the rules above. */
itk::MetaDataDictionary DescribeDerivedImage(const itk::MetaDataDictionary& source, const DerivedImage& image);

} // namespace hotv

#endif
