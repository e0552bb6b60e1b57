#ifndef hotvComplexOutput_h
#define hotvComplexOutput_h

#include "detail/hotvGeneralImage.h"
#include "hotvGrid.h"

// From a complex result to the files that are asked for. `values` is "magnitude", "phase" or "complex".

namespace hotv::detail
{

/** The middle part of an image of this size, of the size `crop` along the axes of space where that is not zero. */
Box FindMiddle(const Coordinates& size, const Coordinates& crop);

/** For that part of the result. It holds no pixels yet. */
GeneralImage::Pointer MakeComplexOutput(const GeneralImage& result, const Coordinates& crop, const std::string& values);

/** Copies what the result has in memory. */
void CollectComplex(const GeneralImage& result, const std::string& values, GeneralImage& output);

} // namespace hotv::detail

#endif
