#ifndef hotvDipoleConstraint_h
#define hotvDipoleConstraint_h

#include "detail/hotvPreconditionedTerm.h"
#include "hotvFieldLaplacian.h"
#include "hotvStencilSymbol.h"
#include "hotvVoxelRuns.h"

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

  const Grid& GetGrid() const { return m_Grid; }
  int GetThreads() const { return m_Threads; }
  const VoxelRuns& GetDomain() const { return m_Domain; }

  struct OwnSteps
  {
    float misfit;
    double slack;
    double relaxation;
  };
  /** Turns the rows of one frequency y of the violation's spectrum into those of the multiplier's change. It gets the
   * symbols of the wave operator and of the Laplacian, and is called from several threads. */
  using Division = std::function<void(Index y, PlaneSpectrum&, const StencilSymbol&, const StencilSymbol&)>;
  /** Step, in any metric. Without an image, the violation lacks its part. */
  void StepWith(const Division& divide, const Field* image, const OwnSteps& steps);
  /** How far the slack and the multiplier have moved since the last call, as norms over a sample. */
  std::array<double, 2> MeasureMovement();

private:
  /** Calls `work(z)` for each plane, from several threads. */
  void ForPlanes(const std::function<void(Index)>& work) const;
  void ClearFringe(Field& image) const;
  /** Sets `violation` to that of the constraint in one plane, after a step of the slack. */
  void MeasureViolation(const Field* image, const Field& misfit, Index z, double slackStep, double relaxation,
                        float* violation);

  Grid m_Grid;
  Index m_Plane;
  int m_Threads;
  CompactStencil m_Laplacian;
  CompactStencil m_Wave;
  FieldLaplacian m_Measured; ///< with the slack where the Laplacian is not known
  Index m_Known;             ///< the number of voxels where it is
  VoxelRuns m_Domain;
  VoxelRuns m_Reached; ///< by a stencil on the domain
  VoxelRuns m_Fringe;  ///< what the stencils on those read outside the domain
  /** Zero, or the mean multiplier if the Laplacian has a free constant. That is a slack which all known voxels share.
   */
  float m_SharedMultiplier = 0;
  Field m_Misfit;
  Field m_Extrapolated;   ///< 2 psi' - psi for the next step
  float m_MisfitStep = 1; ///< that led there
  Field m_Multiplier;
  PlaneSpectrum m_Violation;
  StencilSymbol m_WaveSymbol;
  StencilSymbol m_LaplacianSymbol;
  std::array<std::vector<float>, 2> m_Remembered; ///< the sample of the slack and the multiplier
};

} // namespace hotv::detail

#endif
