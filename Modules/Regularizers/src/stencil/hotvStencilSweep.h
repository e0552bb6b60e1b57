#ifndef hotvStencilSweep_h
#define hotvStencilSweep_h

#include "detail/hotvSweep.h"
#include "hotvMovementProbe.h"
#include "hotvRegularizer.h"
#include "hotvStencil.h"

namespace hotv::detail
{

/** What the sweeps of a stencil share, however they store their state. Their dual fields are stored divided by the
 * weights, so they lie in unit balls and their squares neither overflow nor vanish, whatever the scale of the image. */
class StencilSweep : public Sweep
{
public:
  std::vector<std::vector<double>> GetBlockNorms() const final { return m_BlockNorms; }
  void SetWeights(const std::vector<double>& weights) final { m_Weights = weights; }
  void GetImage(Field& image) const final { GetComponents(0, image); }
  std::vector<Field> GetParts(const Field& image) const final;
  std::vector<float> GetImageSymbol(int block, const Coordinates& size) const final;
  Movement MeasureMovement() final;

protected:
  /** The domain's grid is a normalised one, and the stencil has all its norms. */
  StencilSweep(const Stencil& stencil, const Domain& domain);

  /** Copies a row of a component, counted through primal and dual ones with the channels running fastest. */
  virtual void CopyRow(int component, Index row, float* values) const = 0;
  /** If the steps vary from voxel to voxel, divides a row by the scales of the auxiliary fields. */
  virtual void DivideByLocalScales(Index /*row*/, float* /*values*/) const {}

  /** The terms' coefficients, each times the factors of its dual block and, if given, its primal block. */
  std::vector<float> GetCoefficients(const PerBlock& factors) const;
  /** The dual steps, for dual fields that are divided by their weights. */
  std::vector<double> ScaleDualSteps(std::vector<double> steps) const;

  /** Adds to the pointwise gap and the squared residuals. `descent` has all components of D* v, and is used up. */
  void MeasureStationarity(const ImageTerms& terms, const Run<const float>& image, const Run<float>& descent,
                           GapParts& parts) const;

  /** Where the strength varies, so do the radii of the duals' balls. These take a run that begins at a voxel to unit
   * balls, and back. */
  void DivideByStrengths(const GroupRun& run, Index first) const;
  void MultiplyByStrengths(const GroupRun& run, Index first) const;
  bool HasStrengths() const { return m_InverseStrengths.size() > 0; }

  Stencil m_Stencil;
  std::vector<Stencil::Group> m_Groups;
  Grid m_Grid;
  int m_Channels;
  int m_ImageComponents; ///< of all channels
  int m_Threads;         ///< that are worth waking
  std::vector<double> m_Weights;
  Buffer m_InverseStrengths;

private:
  void GetComponents(int first, Field& field) const;

  std::vector<std::vector<double>> m_BlockNorms;
  MovementProbe m_Probe;
};

/** The gap of a whole grid, from those of a share of its voxels, whose residuals are still sums of squares. */
GapParts AddUp(const std::vector<GapParts>& ranges, double share);

/** A thread is worth waking only for some thousands of voxels. */
int CountUsefulThreads(const Domain& domain);

} // namespace hotv::detail

#endif
