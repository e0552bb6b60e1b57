#ifndef hotvDiffusionFiles_h
#define hotvDiffusionFiles_h

#include "detail/hotvInputFiles.h"
#include "hotvReadGradients.h"

namespace hotv::detail
{

/** Of a folder with several series, the selector of the only one that has diffusion weighting. Otherwise empty. */
std::string FindDiffusionSeries(const std::string& input);

/** The b-values and gradients of an image that was opened from `input`: from the named files, from what its reader
 * recorded, or from a .b file beside it, which is then added to `names`. Refuses if there are none. */
Acquisition FindGradients(const std::string& input, const GeneralImage& image, GradientFiles& names, InputFiles& io);

} // namespace hotv::detail

#endif
