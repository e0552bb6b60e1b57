#ifndef hotvNoiseType_h
#define hotvNoiseType_h

#include <iosfwd>

namespace hotv
{

/** The kind of noise, which decides the data term S(v) for a prediction v of the data f. */
enum class NoiseType
{
  Gaussian, ///< (v - f)^2 / 2
  Poisson,  ///< v - f log v, for counts or a multiple of them
  Impulse,  ///< |v - f|, for outliers
  /** For magnitude MR. The slope of S is m(v) - f, where m(v) is the mean magnitude of the signal v in noise. That is
   * convex, unlike the likelihood, and its minimiser is free of the noise floor. */
  Rician,
  Bounded, ///< the constraint |v - f| <= noise level
  None     ///< the constraint v = f
};

/** "gaussian", "poisson", "impulse", "rician", "bounded" or "none". */
std::ostream& operator<<(std::ostream& stream, NoiseType noise);

/** Whether the data term is a constraint, beside which only the ratios of the weights matter. */
inline bool IsConstraint(NoiseType noise)
{
  return noise == NoiseType::Bounded || noise == NoiseType::None;
}

} // namespace hotv

#endif
