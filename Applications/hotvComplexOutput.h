#ifndef hotvComplexOutput_h
#define hotvComplexOutput_h

#include "hotvGrid.h"
#include "hotvImage.h"

// From a complex result to the files that are asked for. `values` is "magnitude", "phase" or "complex".

namespace hotv::app
{

/** For the middle part of the result, of the size `crop` where that is not zero. It holds no pixels yet. */
Image::Pointer MakeComplexOutput(const Image& result, const Coordinates& crop, const std::string& values);

/** Copies what the result has in memory. */
void CollectComplex(const Image& result, const std::string& values, Image& output);

/** As a .cfl file. Several slices go along BART's axis for them. */
void WriteArray(const std::string& name, const Image& image, Index slices, bool force);

} // namespace hotv::app

#endif
