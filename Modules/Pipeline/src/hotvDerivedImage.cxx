#include "hotvDerivedImage.h"

#include "detail/hotvFilterSupport.h"
#include "detail/hotvImageBridge.h"
#include "hotvError.h"

#include <algorithm>
#include <cmath>

namespace hotv
{

itk::MetaDataDictionary DescribeDerivedImage(const itk::MetaDataDictionary& source, const DerivedImage& image)
{
  constexpr std::size_t longest = 16;
  if (image.name.empty() || image.name.size() > longest ||
      image.name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") != std::string::npos)
    throw Error("the name of a derived image has 1 to 16 capitals, digits and underscores");
  if (image.units.size() > longest ||
      std::ranges::any_of(image.units, [](char c) { return c < ' ' || c > '~' || c == '\\'; }))
    throw Error("the units of a derived image have up to 16 characters of ASCII, and no backslash");
  if (!std::isfinite(image.window[1] - image.window[0]) || image.window[1] < image.window[0])
    throw Error("the window of a derived image must be finite, and must not fall");
  if (image.order < 0 || image.order > 9)
    throw Error("the order of a derived image lies between 0 and 9");
  const bool isMR = GetAcquisition(source).value_or(Acquisition()).modality == "MR";
  return detail::WithDerivation(
      detail::DescribeMap(source, {image.name, image.units, image.window, isMR ? "MR" : "", image.order}), image.name,
      image.method.empty() ? image.name : image.method);
}

} // namespace hotv
