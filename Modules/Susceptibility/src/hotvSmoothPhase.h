#ifndef hotvSmoothPhase_h
#define hotvSmoothPhase_h

#include "hotvField.h"

namespace hotv::detail
{

/** A polynomial of the second degree in the position, fitted to a wrapped phase by weighted least squares. */
class SmoothPhase
{
public:
  /** The phase may wrap many times over the mask, but not from one voxel to the next. The mask does not touch the
   * border of the grid. */
  SmoothPhase(const Field& phase, const Field& weights, const Mask& mask);

  /** Without its constant. */
  float Get(Index voxel) const;

  /** The weighted RMS value of its plane about the mean, in radians. */
  double GetTilt() const { return m_Tilt; }

private:
  static constexpr int Terms = 10;
  std::array<double, Terms> GetTerms(Index voxel) const;

  Grid m_Grid;
  std::array<double, Terms> m_Coefficients{};
  double m_Tilt = 0;
};

} // namespace hotv::detail

#endif
