#ifndef hotvProjections_h
#define hotvProjections_h

#include "detail/hotvImageHeader.h"

#include <functional>

namespace hotv::detail
{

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

/** Refuses a file without /exchange/data. */
Projections OpenDataExchange(const std::filesystem::path& path);

} // namespace hotv::detail

#endif
