#ifndef hotvImage_h
#define hotvImage_h

#include <itkVectorImage.h>

namespace hotv::app
{

/** The one image type of the program. Axes that a file lacks have length one, and grey pixels have one component. */
using Image = itk::VectorImage<float, 4>;

} // namespace hotv::app

#endif
