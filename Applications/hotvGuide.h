#ifndef hotvGuide_h
#define hotvGuide_h

#include "hotvFiles.h"

namespace hotv::app
{

/** Reads an image whole and resamples it to the grid in space of another: linearly, after a blur to the coarser voxels.
 * Where it does not reach, it is NaN. */
Image::Pointer ReadGuide(Files& files, const std::string& name, const std::string& series, const Image& like,
                         const std::string& maxMemory);

} // namespace hotv::app

#endif
