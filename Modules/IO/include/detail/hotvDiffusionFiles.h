#ifndef hotvDiffusionFiles_h
#define hotvDiffusionFiles_h

#include "detail/hotvRunFiles.h"

namespace hotv::detail
{

/** The files of a gradient table. Any may be empty. */
struct GradientNames
{
  std::string bValues;
  std::string bVectors;
  std::string table; ///< MRtrix's
};

/** Of a folder with several series, the selector of the only one that has diffusion weighting. Otherwise empty. */
std::string FindDiffusionSeries(const std::string& input);

/** The b-values and gradients of an image that was opened from `input`: from the named files, from what its reader
 * recorded, or from a .b file beside it, which is then added to `names`. Refuses if there are none. */
Acquisition FindGradients(const std::string& input, const GeneralImage& image, GradientNames& names, RunFiles& io);

} // namespace hotv::detail

#endif
