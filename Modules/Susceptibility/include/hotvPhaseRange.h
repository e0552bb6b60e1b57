#ifndef hotvPhaseRange_h
#define hotvPhaseRange_h

#include "hotvField.h"

#include <numbers>
#include <optional>

namespace hotv
{

/** The stored values that stand for -pi and pi. By default those of radians. */
struct PhaseRange
{
  double low = -std::numbers::pi;
  double high = std::numbers::pi;

  bool operator==(const PhaseRange&) const = default;

  /** Throws hotv::Error unless both are finite and `low` is the lower. */
  void Validate() const;
};

/** How a phase image is stored. `stated` lists the encodings that its metadata allow, and the narrowest of those that
 * holds the values is taken, unless they wrap at other ends. Otherwise the ends at which the values wrap decide: a
 * customary pair such as -4096 and 4096 where one is near, and else the ends themselves. Values of both signs that do
 * not wrap and span a good part of (-pi, pi) are radians.
 *
 * Throws hotv::Error for anything else, such as a magnitude image. */
PhaseRange FindPhaseRange(const Field& phase, const std::vector<PhaseRange>& stated = {});

/** Replaces stored values by radians, times a sign. */
void ConvertToRadians(Field& phase, const PhaseRange& range, int sign = 1);

namespace detail
{

/** The lowest and the highest value, if the image wraps from one to the other. */
std::optional<PhaseRange> FindWrappedRange(const Field& image);

} // namespace detail

} // namespace hotv

#endif
