#ifndef hotvAllSeries_h
#define hotvAllSeries_h

#include "hotvRunArguments.h"
#include "hotvSeriesList.h"

namespace hotv::app
{

/** A name for a series' folder, of ASCII letters, digits, hyphens and underscores whatever its header says. */
std::string MakeFolderName(const SeriesInfo& series);

/** Calls `execute` with a copy of `run` for each series of its input. Each writes a DICOM series into a folder of its
 * own under the output, and its report and preview carry that folder's name. A series that fails is reported and passed
 * over; if any did, this throws at the end. */
void ForEachSeries(const RunArguments& run, const std::function<void(RunArguments&)>& execute);

} // namespace hotv::app

#endif
