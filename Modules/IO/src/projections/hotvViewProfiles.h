#ifndef hotvViewProfiles_h
#define hotvViewProfiles_h

#include "hotvProjections.h"

#include <optional>

// What the means of each view over one image axis tell about a tilt series.

namespace hotv::detail
{

/** One for each view. */
using Profiles = std::vector<std::vector<double>>;

/** The profiles along x, and those along y. */
std::array<Profiles, 2> MeasureProfiles(const Frames& frames);

struct Vacuum
{
  double level = 0;
  bool isBright = false; ///< as in bright-field images
  bool isOnBothSides = false;
  bool isAtStart = false; ///< of the profiles; otherwise it is at their end
};

/** An end of the profiles that is flat, the same in all views, and darker or brighter than the rest. */
std::optional<Vacuum> FindVacuum(const Profiles& profiles);

/** Rotation leaves the profile along its axis as it is, but for a shift and a factor. */
struct ProfileMatch
{
  explicit ProfileMatch(const Profiles& profiles);

  std::vector<double> shifts; ///< of each view; their median is zero
  /** The RMS difference from the common profile, without those shifts and with them. */
  double before = 0;
  double after = 0;
};

/** The value at a place between those of a profile. Beyond its ends, they go on. */
double InterpolateProfile(const std::vector<double>& profile, double place);

} // namespace hotv::detail

#endif
