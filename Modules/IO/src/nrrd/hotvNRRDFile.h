#ifndef hotvNRRDFile_h
#define hotvNRRDFile_h

#include "hotvNRRDFields.h"

#include <NrrdIO.h>

#include <memory>

#undef NRRD // a name for the list of errors, and one of ours too

namespace hotv::detail
{

using NRRDPointer = std::unique_ptr<Nrrd, Nrrd* (*)(Nrrd*)>;

/** Parses a file through NrrdIO, the library under ITK's reader. Refuses one that it cannot read. */
NRRDPointer LoadNRRD(const std::filesystem::path& path, bool withValues);

/** From the file's space to ITK's coordinates: -1 for each axis that runs the other way. */
std::array<double, 3> GetSigns(const Nrrd& file);

/** The measurement frame, or else the axes of the file's space. */
Frame GetFrame(const Nrrd& file);
/** Whether a frame is stated, or the space is not ITK's. */
bool HasOwnFrame(const Nrrd& file);

NRRDFields GetFields(const Nrrd& file);

} // namespace hotv::detail

#endif
