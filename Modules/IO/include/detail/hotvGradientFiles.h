#ifndef hotvGradientFiles_h
#define hotvGradientFiles_h

#include "detail/hotvImageHeader.h"

// Gradient tables in files of their own. Directions come in ITK's coordinates. Failures are hotv::Error, and name the
// file.

namespace hotv::detail
{

using Directions = std::vector<std::array<double, 3>>;

std::vector<double> ReadBValues(const std::filesystem::path& file, std::size_t volumes);
/** In FSL's convention for an image on this grid. Vectors that are clearly short stay so; see ScaleByLengths. */
Directions ReadBVectors(const std::filesystem::path& file, std::size_t volumes, const Geometry& geometry);
/** MRtrix's rows of x, y, z and b, towards the patient's right, front and head. It sets just those two lists, with
 * vectors as above. */
Acquisition ReadMRtrixTable(const std::filesystem::path& file, std::size_t volumes);

/** Multiplies each b-value by the squared length of a short vector, as MRtrix does, and makes that a unit vector.
 * Returns a warning about `file` if this changes the table. */
std::vector<std::string> ScaleByLengths(Acquisition& table, const std::filesystem::path& file);

/** The axes of a NRRD header's measurement frame, if it has one or its space is not ITK's. */
std::optional<std::array<std::array<double, 3>, 3>> ReadMeasurementFrame(const std::filesystem::path& nrrd);

} // namespace hotv::detail

#endif
