#ifndef hotvGeneralImage_h
#define hotvGeneralImage_h

#include "detail/hotvImageHeader.h"
#include "hotvGrid.h"

#include <itkVectorImage.h>

#include <functional>

namespace hotv::detail
{

/** Holds the image of any file. Axes that the file lacks have length one, and grey pixels have one component. */
using GeneralImage = itk::VectorImage<float, 4>;

/** With the header's geometry, components and metadata, and no pixels yet. */
GeneralImage::Pointer MakeGeneralImage(const ImageHeader& header);

/** An image that has the geometry and metadata of another in space, and no pixels yet. */
GeneralImage::Pointer MakeLike(const GeneralImage& like, unsigned components);

/** Takes memory for all of an image's pixels, and returns the image. */
GeneralImage::Pointer AllocateWhole(GeneralImage::Pointer image);

/** Of all its pixels. */
Index CountBytes(const GeneralImage& image);

/** Whether a request for one slice of the image brings no more than that into memory. */
bool CanStream(GeneralImage& image);

/** Updates an image in so many slabs of slices, and calls `visit` with each while it is the requested region. */
void ForEachSlab(GeneralImage& image, Index slabs, const std::function<void(const GeneralImage::RegionType&)>& visit);

/** "128 x 128 x 64 voxels of 1.75 x 1.75 x 2.5 mm" */
std::string Describe(const GeneralImage& image);

} // namespace hotv::detail

#endif
