#ifndef hotvDipoleConstraint_h
#define hotvDipoleConstraint_h

#include "detail/hotvFourierTransform.h"
#include "detail/hotvPreconditionedTerm.h"
#include "hotvCompactStencil.h"
#include "hotvFieldLaplacian.h"

namespace hotv::detail
{

/** The data term of susceptibility mapping: the least  sum of weight * psi^2 / 2  over the misfits psi with
 *
 *     wave(chi) - laplacian(psi) = laplacian(field)   where that is known.
 *
 * Elsewhere on the grid the right-hand side is a free slack. So the constraint holds on the whole grid, and its
 * multiplier can step by the inverse of  wave^2 / step + t laplacian^2 + s  in Fourier space, where t and s are the
 * steps of the misfit and the slack. A plain step would have to suit the highest frequency, where the squared symbols
 * are a million times those at the size of a head. */
class DipoleConstraint final : public PreconditionedTerm
{
public:
  /** The domain must keep this far from the border of the grid. */
  static constexpr Index Margin = 2;
  /** The least size that it takes with room for a domain of this one. */
  static Coordinates FitGrid(Coordinates domain);
  static Index EstimateMemory(const Grid& grid);

  /** The sources lie on a grid from FitGrid. */
  DipoleConstraint(FieldLaplacian measured, const std::array<double, 3>& fieldDirection, int threads);

  double GetCurvature() const override { return 0.1; }
  void Step(Field& extrapolated, double step, double relaxation) override;
  void AddForce(Field& force) const override;
  double MeasureGap(Field& image) override;

private:
  /** Calls `work(n)` for n from 0 to count - 1, each a plane of work, from several threads. */
  template <typename Work>
  void ForPlanes(Index count, Work work) const;
  void StepMisfit(Field& image, float step, float relaxation);
  /** Sets a plane of the work field to the constraint's violation, after a step of the slack. */
  void MeasureViolation(const Field& image, Index z, float slackStep, float relaxation);
  void DivideSpectrum(double step);
  /** Where the Laplacian is known. */
  float GetMeanMultiplier() const;

  Grid m_Grid;
  Index m_Plane;
  int m_Threads;
  CompactStencil m_Laplacian;
  CompactStencil m_Wave;
  FieldLaplacian m_Measured; ///< with the slack where the Laplacian is not known
  /** Zero, or the mean multiplier if the Laplacian has a free constant. That is a slack which all known voxels share.
   */
  float m_SharedMultiplier = 0;
  Field m_Misfit;
  Field m_Extrapolated;
  Field m_Multiplier;
  Field m_Work;
  FourierTransform m_Transform; ///< of half the depth
  Mask m_IsReached;             ///< by a stencil on the domain
};

} // namespace hotv::detail

#endif
