#ifndef hotvTunedSweep_h
#define hotvTunedSweep_h

#include "hotvRowKernels.h"
#include "hotvSweepSchedule.h"
#include "stencil/hotvExistence.h"
#include "stencil/hotvStencilSweep.h"

namespace hotv::detail
{

/** Iterations as vectorised, tiled and threaded passes over the state. */
class TunedSweep final : public StencilSweep
{
public:
  TunedSweep(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

  static Index EstimateMemory(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

  void SetImage(const Field& image) override;
  void GetImageAdjoint(Field& image) const override;
  void Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated) override;
  GapParts MeasureGap(const ImageTerms& terms, Index rowStep) const override;

private:
  /** Sizes in floats, and how the work is divided. */
  struct Layout
  {
    Layout(const Stencil& stencil, Index lanes, const Domain& domain);

    Index width;              ///< of one component of a row
    Index step;               ///< from one vector of a row of the state to the next
    Index rowSize;            ///< of the state
    Index slotSize;           ///< with a cache line of slack
    bool hasLongRows = false; ///< so that a tile is mostly edge
    SweepSchedule::Shape shape;
  };

  struct Iteration;

  /** The row after the last is all zero, and stands for the outside. */
  float* GetRow(Index row) const { return m_FirstRow + row * m_Layout.rowSize; }
  float* GetSlot(Index slot) const { return m_FirstSlot + slot * m_Layout.slotSize; }
  RowPointers GetRowsAround(Index row) const;

  /** A component of a row, counted through primal and dual ones with the channels running fastest. */
  float* GetComponent(int component, Index row) const;
  void CopyRow(int component, Index row, float* values) const override;
  /** The group's share of the values that `differentiate` left for its block. */
  GroupRun GetRun(const Stencil::Group& group, float* block) const;

  void StoreImageAdjoint(const std::vector<float>& coefficients, Index row, float* scratch, Field& image) const;
  void RunTasks(const SweepSchedule::Part& part, const std::vector<Iteration>& iterations);
  void PrimalStep(const SweepSchedule::Task& task, const Iteration& iteration, const float* upcoming, float* scratch);
  void DualStep(const SweepSchedule::Task& task, const Iteration& iteration, const float* upcoming, float* scratch);

  const RowKernels& m_Kernels;
  Layout m_Layout;
  Index m_CrossSection;            ///< the voxels between neighbours along the last axis
  std::vector<int> m_FirstDuals;   ///< of each dual block, and then their number
  std::vector<bool> m_IsFrobenius; ///< whether a dual block has the norm that its kernel has built in
  Existence m_Existence;
  RowNeighbors m_Neighbors;
  SweepSchedule m_Schedule;

  Buffer m_State;
  Buffer m_Slots;
  float* m_FirstRow;
  float* m_FirstSlot;
};

} // namespace hotv::detail

#endif
