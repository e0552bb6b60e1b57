#ifndef hotvGradientFiles_h
#define hotvGradientFiles_h

#include "detail/hotvImageHeader.h"

// Gradient tables in files of their own. Directions come in ITK's coordinates. Failures are hotv::Error, and name the
// file.

namespace hotv::detail
{

using Directions = std::vector<std::array<double, 3>>;

std::vector<double> ReadBValues(const std::filesystem::path& file, std::size_t volumes);
/** In FSL's convention for an image on this grid. */
Directions ReadBVectors(const std::filesystem::path& file, std::size_t volumes, const Geometry& geometry);
/** MRtrix's rows of x, y, z and b, towards the patient's right, front and head. It sets just those two lists. */
Acquisition ReadMRtrixTable(const std::filesystem::path& file, std::size_t volumes);

/** The axes of a NRRD header's measurement frame, if it has one. */
std::optional<std::array<std::array<double, 3>, 3>> ReadMeasurementFrame(const std::filesystem::path& nrrd);
/** The table in the DWMRI fields of a NRRD header, if it has one. */
std::optional<Acquisition> ReadNRRDTable(const std::filesystem::path& nrrd, std::size_t volumes);

} // namespace hotv::detail

#endif
