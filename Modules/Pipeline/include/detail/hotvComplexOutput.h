#ifndef hotvComplexOutput_h
#define hotvComplexOutput_h

#include "detail/hotvGeneralImage.h"
#include "hotvGrid.h"

// From a complex result to the files that are asked for. `values` is "magnitude", "phase" or "complex".

namespace hotv::detail
{

/** For the middle part of the result, of the size `crop` where that is not zero. It holds no pixels yet. */
GeneralImage::Pointer MakeComplexOutput(const GeneralImage& result, const Coordinates& crop, const std::string& values);

/** Copies what the result has in memory. */
void CollectComplex(const GeneralImage& result, const std::string& values, GeneralImage& output);

} // namespace hotv::detail

#endif
