#ifndef hotvProjectionKernels_h
#define hotvProjectionKernels_h

#include "hotvGrid.h"

#include <span>

namespace hotv::detail
{

/** One angle, as seen from lines of voxels that are the rows or the columns of a slice, whichever face the detector.
 * Voxel i of line r has its centre on the bin  offset + i * along + r * across. */
struct View
{
  double along; ///< from 0.707 to 1, which is also the width of a voxel's shadow
  double across;
  double offset;
  Index angle;
  bool isMirrored; ///< the bins are counted backwards, to make `along` positive
};

/** Lines of a few planes, each with `Margin` values before and after it. */
struct PaddedLines
{
  static constexpr Index Margin = 48;
  static constexpr int MostPlanes = 4;

  float* Get(Index line, int plane) const { return values + (line * planes + plane) * stride + Margin; }
  static Index GetStride(Index length) { return (length + 15) / 16 * 16 + 2 * Margin; }

  float* values;
  Index count;
  Index length;
  int planes;
  Index stride = GetStride(length);
};

/** Adds the shadows of the lines, of which the first has this number, to the bins, which have a line for each view.
 * The margins of the lines must be zero. */
void ProjectLines(std::span<const View> views, const PaddedLines& lines, Index firstLine, const PaddedLines& bins);
/** The adjoint. It adds to the lines, and the margins of the bins must be zero. */
void BackProjectLines(std::span<const View> views, const PaddedLines& lines, Index firstLine, const PaddedLines& bins);

} // namespace hotv::detail

#endif
