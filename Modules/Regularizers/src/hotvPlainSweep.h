#ifndef hotvPlainSweep_h
#define hotvPlainSweep_h

#include "hotvMovementProbe.h"
#include "hotvRegularizer.h"
#include "hotvStencilOperator.h"
#include "hotvSweep.h"

namespace hotv::detail
{

/** An iteration as it is printed: one operator after another on whole fields. It is the reference for the tuned
 * kernels, and runs the regularisers that have none. */
class PlainSweep final : public Sweep
{
public:
  /** The domain's grid is a normalised one. */
  PlainSweep(const Stencil& stencil, const Domain& domain);

  static Index EstimateMemory(const Stencil& stencil, const Domain& domain);

  std::vector<std::vector<double>> GetBlockNorms() const override;
  void SetWeights(const std::vector<double>& weights) override;
  void SetImage(const Field& image) override;
  void GetImage(Field& image) const override;
  void Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated) override;
  GapParts MeasureGap(const ImageTerms& terms, Index rowStep) const override;
  Movement MeasureMovement() override;

private:
  void IterateOnce(const PerBlock& steps, double relaxation, const ImageTerms& terms, Field* extrapolated);

  /** D* v + force */
  void GetDescent(const ImageTerms& terms, Field& descent) const;

  /** The norm of one block of a dual field at the voxels [begin, end). */
  std::vector<double> GetNorms(const Field& dual, int block, Index begin, Index end) const;

  int GetPrimalBlock(int component) const { return m_Stencil.primals[component / m_Channels].block; }
  int GetDualBlock(int component) const { return m_Stencil.dualBlocks[component / m_Channels]; }

  Stencil m_Stencil;
  Grid m_Grid;
  int m_Channels;
  int m_Threads;
  StencilOperator m_Operator;
  MovementProbe m_Probe;
  std::vector<double> m_Weights;
  Field m_Primal;
  Field m_Dual;
  mutable Field m_PrimalWork;
  mutable Field m_DualWork;
};

} // namespace hotv::detail

#endif
