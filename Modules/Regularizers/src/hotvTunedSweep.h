#ifndef hotvTunedSweep_h
#define hotvTunedSweep_h

#include "hotvExistence.h"
#include "hotvMovementProbe.h"
#include "hotvRegularizer.h"
#include "hotvRowKernels.h"
#include "hotvSweep.h"
#include "hotvSweepSchedule.h"

namespace hotv::detail
{

/** Iterations as vectorised, tiled and threaded passes over the state. */
class TunedSweep final : public Sweep
{
public:
  /** The domain's grid is a normalised one. */
  TunedSweep(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

  static Index EstimateMemory(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

  std::vector<std::vector<double>> GetBlockNorms() const override { return m_BlockNorms; }
  void SetWeights(const std::vector<double>& weights) override { m_Weights = weights; }
  void SetImage(const Field& image) override;
  void GetImage(Field& image) const override;
  void Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated) override;
  GapParts MeasureGap(const ImageTerms& terms, Index rowStep) const override;
  Movement MeasureMovement() override;

private:
  /** Sizes in floats, and how the work is divided. */
  struct Layout
  {
    Layout(const Stencil& stencil, Index lanes, const Domain& domain);

    Index width;    ///< of one component of a row
    Index step;     ///< from one vector of a row of the state to the next
    Index rowSize;  ///< of the state
    Index slotSize; ///< with a cache line of slack
    SweepSchedule::Shape shape;
  };

  struct Iteration;

  /** The row after the last is all zero, and stands for the outside. */
  float* GetRow(Index row) const { return m_FirstRow + row * m_Layout.rowSize; }
  float* GetSlot(Index slot) const { return m_FirstSlot + slot * m_Layout.slotSize; }
  RowPointers GetRowsAround(Index row) const;

  /** A component of a row, counted through primal and dual ones with the channels running fastest. */
  float* GetComponent(int component, Index row) const;
  void CopyComponent(int component, Index row, float* values) const;

  /** The terms' coefficients, each times the factors of its dual block and, if given, its primal block. */
  std::vector<float> GetCoefficients(const PerBlock& factors) const;

  void RunTasks(const SweepSchedule::Part& part, const std::vector<Iteration>& iterations);
  void PrimalStep(const SweepSchedule::Task& task, const Iteration& iteration, const float* upcoming, float* scratch);

  Stencil m_Stencil;
  const RowKernels& m_Kernels;
  Grid m_Grid;
  int m_Channels;
  int m_ImageComponents; ///< of all channels
  Layout m_Layout;
  Index m_CrossSection; ///< the voxels between neighbours along the last axis
  std::vector<std::vector<double>> m_BlockNorms;
  std::vector<double> m_Weights;
  Existence m_Existence;
  RowNeighbors m_Neighbors;
  SweepSchedule m_Schedule;
  MovementProbe m_Probe;
  Buffer m_State;
  Buffer m_Slots;
  float* m_FirstRow;
  float* m_FirstSlot;
};

} // namespace hotv::detail

#endif
