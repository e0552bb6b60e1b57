#ifndef hotvSinglePixel_h
#define hotvSinglePixel_h

#include "hotvModelOptions.h"

namespace hotv
{

/** The patterns of a single-pixel camera may have this many values in all. */
inline constexpr Index MostPatternValues = Index{1} << 30;

/** The image that a single-pixel camera saw. Measurement m is the sum over the pixels of pattern m times the image.
 *
 * The patterns have one component, and follow one another along their last axis that is longer than one. Each
 * component of the measurements, such as a colour, gives one of the image. By default the measurements are met exactly
 * and the result has the least R(u); see hotv::Reconstruct for the rest. Throws hotv::Error for unusable input. */
ModelResult ReconstructSinglePixel(const MaskedField& measurements, const Field& patterns,
                                   const ModelOptions& options = {});

namespace detail
{

/** The grid of one of so many patterns. Throws hotv::Error if their number differs, or they are too large. */
Grid GetPatternGrid(Grid patterns, Index measurements);

} // namespace detail

} // namespace hotv

#endif
