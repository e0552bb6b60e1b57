#ifndef hotvDICOMEncoding_h
#define hotvDICOMEncoding_h

#include "detail/hotvComponents.h"

#include <span>

namespace hotv::detail
{

/** What choosing an encoding needs to know of a slice's values. */
struct SliceValues
{
  /** `preferred` is the scaling of the slice's source. */
  SliceValues(std::span<const double> values, const Scaling& preferred,
              const std::optional<std::array<double, 2>>& paddingRange);

  Scaling scaling;
  /** Without padding. */
  ValueRange data;
  /** With padding, whether or not any voxel is padding. */
  ValueRange all;
  std::optional<double> padding;
  /** The scaling represents every value exactly. */
  bool exact = true;
};

/** How real values become 16-bit integers. */
struct DICOMEncoding
{
  bool isSigned = false;
  /** One for each slice. Each number fits a decimal string. */
  std::vector<Scaling> scalings;
};

/** Keeps the sources' scalings where the values fit and are resolved well enough. Otherwise it changes slopes by powers
 * of two, and for all slices alike if their sources were alike. */
DICOMEncoding ChooseDICOMEncoding(const std::vector<SliceValues>& slices, bool preferSigned, bool mayMoveIntercept);

} // namespace hotv::detail

#endif
