#ifndef hotvTensorFrames_h
#define hotvTensorFrames_h

#include "detail/hotvSliceSink.h"
#include "detail/hotvSliceSource.h"

namespace hotv::detail
{

/** A source that gives its tensors in ITK's physical coordinates. Any other source is returned as it is. */
std::unique_ptr<SliceSource> TurnToPhysical(std::unique_ptr<SliceSource> source);

/** A sink that takes tensors in the frame of the header, and hands them on along the axes of the grid. Any other sink
 * is returned as it is. */
std::unique_ptr<SliceSink> TurnToGrid(std::unique_ptr<SliceSink> sink, const ImageHeader& header);

} // namespace hotv::detail

#endif
