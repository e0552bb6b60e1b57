#ifndef hotvGuide_h
#define hotvGuide_h

#include "detail/hotvGeneralImage.h"
#include "detail/hotvMemoryBudget.h"

namespace hotv::detail
{

/** Reads an image whole and resamples it to the grid in space of another: linearly, after a blur to the coarser voxels.
 * Where it does not reach, it is NaN. Refusals give its `name`. */
GeneralImage::Pointer ResampleGuide(GeneralImage& stored, const std::string& name, const GeneralImage& like,
                                    const MemoryBudget& budget);

} // namespace hotv::detail

#endif
