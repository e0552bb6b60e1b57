#ifndef hotvReadGradients_h
#define hotvReadGradients_h

#include "detail/hotvImageBridge.h"
#include "hotvAcquisition.h"

namespace hotv
{

/** The files of a gradient table. Any may be empty. */
struct GradientFiles
{
  std::string bValues = {};  ///< FSL's .bval
  std::string bVectors = {}; ///< FSL's .bvec
  std::string table = {};    ///< MRtrix's .b, which stands for both
};

namespace detail
{

Acquisition ReadGradientsFor(const ImageHeader& image, GradientFiles files);

} // namespace detail

/** The b-values and the directions of a diffusion scan, the latter in ITK's physical coordinates. The image's output
 * information must be up to date, since FSL's directions refer to its axes. What the files leave open comes from what
 * its reader recorded, or from a .b file beside it. A vector that is clearly short scales its b-value, which brings a
 * warning in ITK's output window. Failures throw an itk::ExceptionObject that names the file and the cause. */
template <typename TImage>
Acquisition ReadGradients(const TImage* image, const GradientFiles& files = {})
{
  return detail::ReadGradientsFor(detail::GetHeader(*image), files);
}

} // namespace hotv

#endif
