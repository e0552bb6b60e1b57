#ifndef hotvFileOptions_h
#define hotvFileOptions_h

#include <iosfwd>

namespace hotv
{

/** What a reader does with DICOM slices that do not lie on a regular grid. */
enum class IrregularSlices
{
  Refuse,
  /** Interpolates linearly across gaps and uneven spacing. */
  Resample,
  /** Stacks them as they are, on a nominal grid, for work slice by slice. A DICOM output gives each its place back. */
  Keep,
  /** The same, but only for slices whose spacing changes by design, as in head CT. A missing slice is refused. */
  KeepUneven
};

/** The files that a writer puts beside an image file, if the image has an Acquisition. */
enum class Sidecars
{
  None,
  GradientTable, ///< .bval and .bvec
  All            ///< those and a BIDS-style .json
};

/** The number type in which a writer stores the values; see docs/formats.md. */
enum class OutputType
{
  Default, ///< that of the image's pixels, but a picture keeps its depth
  Input,   ///< that of the file which the image came from, if it can hold the values
  UInt8,
  Int16,
  UInt16,
  Float32
};

std::ostream& operator<<(std::ostream& stream, OutputType choice);
std::ostream& operator<<(std::ostream& stream, IrregularSlices choice);
std::ostream& operator<<(std::ostream& stream, Sidecars choice);

} // namespace hotv

#endif
