#ifndef hotvPlainSweep_h
#define hotvPlainSweep_h

#include "hotvStencilOperator.h"
#include "hotvStencilSweep.h"

namespace hotv::detail
{

/** An iteration as it is printed: one operator after another on whole fields. It is the reference for the kernels. */
class PlainSweep final : public StencilSweep
{
public:
  PlainSweep(const Stencil& stencil, const Domain& domain);
  static Index EstimateMemory(const Stencil& stencil, const Domain& domain);

  void SetImage(const Field& image) override;
  void GetImageAdjoint(Field& image) const override;
  void Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated) override;
  GapParts MeasureGap(const ImageTerms& terms, Index rowStep) const override;

private:
  void CopyRow(int component, Index row, float* values) const override;
  void IterateOnce(const PerBlock& steps, double relaxation, const ImageTerms& terms, Field* extrapolated);
  /** Sets the primal work field to D* v + force. */
  void ComputeDescent(const Field* force) const;
  /** Calls `rule(a, b)` on the values of one component of two fields. */
  template <typename Rule>
  void Update(Field& a, Field& b, int component, Rule rule) const;
  /** Copies a group of a dual field at the voxels [begin, end). */
  GroupRun Extract(const Field& dual, const Stencil::Group& group, Index begin, Index end, Buffer& storage) const;
  int GetPrimalBlock(int component) const { return m_Stencil.primals[component / m_Channels].block; }
  int GetDualBlock(int component) const { return m_Stencil.duals[component / m_Channels].block; }

  StencilOperator m_Operator;
  Field m_Primal;
  Field m_Dual;
  mutable Field m_PrimalWork;
  mutable Field m_DualWork;
};

} // namespace hotv::detail

#endif
