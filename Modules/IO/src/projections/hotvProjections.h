#ifndef hotvProjections_h
#define hotvProjections_h

#include "detail/hotvImageHeader.h"

#include <functional>

namespace hotv::detail
{

/** A ray that lets less through is taken to let this through. */
constexpr float LeastTransmission = 1e-6F;

/** A stack of frames of rows of bins. */
struct Frames
{
  /** Its axes are (bin, row, frame). */
  ImageHeader header;
  /** Some rows of a frame. Null if there is no such stack. */
  std::function<void(std::int64_t frame, std::int64_t firstRow, std::int64_t rows, float* values)> read;
  bool canStream = true;
};

/** What one file holds of a tilt series. */
struct Projections
{
  Frames values;
  Frames flat = {};
  Frames dark = {};
  std::vector<double> angles = {}; ///< in degrees
};

/** The angles that the microscope recorded: in the extended header of an MRC file, or else in SerialEM's NAME.mdoc,
 * which is then added to the header's side-cars. Empty if there are none. */
std::vector<double> FindRecordedAngles(const std::filesystem::path& path, ImageHeader& header);

/** What a file stores for no signal at all: -32768 if it is from an older FEI microscope, and else 0. */
float FindRecordedZero(const ImageHeader& header);

/** Refuses a file without /exchange/data. */
Projections OpenDataExchange(const std::filesystem::path& path);

} // namespace hotv::detail

#endif
