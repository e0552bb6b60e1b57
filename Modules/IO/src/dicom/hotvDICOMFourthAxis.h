#ifndef hotvDICOMFourthAxis_h
#define hotvDICOMFourthAxis_h

#include "hotvDICOMSlice.h"

namespace hotv::detail
{

/** The slices at each place of a stack, in the order of their volumes. */
using DICOMPlaces = std::vector<std::vector<DICOMSlice>>;

/** What the volumes of a series are. */
struct FourthAxis
{
  /** `varying` are the labels that differ between them. */
  FourthAxis(const DICOMPlaces& places, const std::vector<std::string_view>& varying);

  /** See Acquisition::fourthAxis. */
  std::vector<std::string> names;
  std::vector<std::string_view> labels;
  /** In seconds, like those below; 1 if the volumes have no times. */
  double step = 1;
  /** With the pause that some scanners add after each volume. */
  std::optional<double> repetitionTime;
  /** When each volume starts, after the first. Empty if that is not known, or follows from the repetition time. */
  std::vector<double> times;
};

} // namespace hotv::detail

#endif
