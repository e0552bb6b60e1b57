#ifndef hotvMeasurementFiles_h
#define hotvMeasurementFiles_h

#include "detail/hotvRunFiles.h"

namespace hotv::detail
{

/** An image, or a .txt, .csv or .tsv file with one row of measurements, or with a line for each and a column for each
 * colour. */
GeneralImage::Pointer ReadMeasurements(RunFiles& files, const std::string& name);

} // namespace hotv::detail

#endif
