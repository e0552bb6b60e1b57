#ifndef hotvMeasurementFiles_h
#define hotvMeasurementFiles_h

#include "detail/hotvInputFiles.h"

namespace hotv::detail
{

/** An image, or a .txt, .csv or .tsv file with one row of measurements, or with a line for each and a column for each
 * colour. */
GeneralImage::Pointer ReadMeasurements(InputFiles& files, const std::string& name);

} // namespace hotv::detail

#endif
