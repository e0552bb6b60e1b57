#ifndef hotvConvertedEchoes_h
#define hotvConvertedEchoes_h

#include "detail/hotvEchoFiles.h"

namespace hotv::detail
{

// The NIfTI files of gradient-echo scans, as BIDS and dcm2niix lay them out.

/** How far from the phase a series was stored, by their numbers. Of two that are as near, the earlier is nearer. */
double GetStoredDistance(const Acquisition& series, const Acquisition& phase);

/** Whether a folder is the top of a BIDS dataset. */
bool IsDataset(const std::filesystem::path& folder);

/** One phase file of the only gradient-echo scan below a folder, or of the one whose name has `selector`. Field maps
 * count only if there is no other scan. Empty if there are no phase files; it refuses if there are several scans. */
std::string FindPhaseFile(const std::filesystem::path& folder, const std::string& selector);

/** Completes what was found by the names from the side-cars beside the phase: the files of further coils, and the
 * magnitude or imaginary part, which dcm2niix numbers as another series. */
void CompleteBySidecars(EchoFiles& files, bool isOneEcho);

} // namespace hotv::detail

#endif
