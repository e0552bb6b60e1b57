#ifndef hotvTunedSweep_h
#define hotvTunedSweep_h

#include "hotvLocalScales.h"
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
  void SkipOutside() override { m_SkipsOutside = !m_Windows.empty(); }
  bool FollowsEdges() const override { return m_FollowsEdges; }
  void StartAtEdges(double threshold, double share) override;
  void AdaptLocalSteps(const std::vector<double>& factors, double share) override;
  void ShareLocalSteps(const Sweep& leader) override;

private:
  /** Sizes in floats, and how the work is divided. */
  struct Layout
  {
    Layout(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

    Index width;          ///< of one component of a row
    Index floatsPerVoxel; ///< of the state
    Index step;           ///< from one vector of a row of the state to the next
    Index slotFloatsPerVoxel;
    Index rowSize;            ///< of the state
    Index scratchSize;        ///< for all components of a row in single precision
    Index slotSize;           ///< with a cache line of slack
    bool hasLongRows = false; ///< so that a tile is mostly edge
    SweepSchedule::Shape shape;
  };

  struct Iteration;

  /** The voxels of a row that are worked on. It starts with a whole vector, and is empty if the width is zero. */
  struct Window
  {
    Index start;
    Index length;
    Index width; ///< the length, rounded up to whole vectors
  };
  Window GetWindow(Index row) const
  {
    return m_SkipsOutside ? m_Windows[row] : Window{0, m_Grid.size[0], m_Layout.width};
  }

  /** The row after the last is all zero, and stands for the outside. */
  float* GetRow(Index row) const { return m_FirstRow + row * m_Layout.rowSize; }
  float* GetSlot(Index slot) const { return m_FirstSlot + slot * m_Layout.slotSize; }
  /** From this voxel of them on. */
  RowPointers GetRowsAround(Index row, Index start = 0) const;
  /** An ordinary row, or null if the strength is the same everywhere. */
  const float* GetInverseRadii(Index row, Index start = 0) const;

  /** A component of a row, counted through primal and dual ones with the channels running fastest. */
  float* GetComponent(int component, Index row) const;
  void CopyWindow(int component, Index row, const Window& window, float* values) const;
  void CopyRow(int component, Index row, float* values) const override;
  void DivideByLocalScales(Index row, float* values) const override;
  /** The group's share of the values that `differentiate` left for its block. */
  GroupRun GetRun(const Stencil::Group& group, float* block, const Window& window) const;

  void StoreImageAdjoint(const std::vector<float>& coefficients, Index row, float* scratch, Field& image) const;
  void RunTasks(const SweepSchedule::Part& part, const std::vector<Iteration>& iterations);
  /** Brings the strengths and the scales of a row into cache, if there is such a row. */
  void FetchBeside(Index row) const;
  void PrimalStep(const SweepSchedule::Task& task, const Window& window, const Iteration& iteration,
                  const float* upcoming, float* scratch);
  void DualStep(const SweepSchedule::Task& task, const Window& window, const Iteration& iteration,
                const float* upcoming, float* scratch);

  const RowKernels& m_Kernels;
  Layout m_Layout;
  Index m_CrossSection;            ///< the rows between neighbours along the last axis
  std::vector<int> m_FirstDuals;   ///< of each dual block, and then their number
  std::vector<bool> m_IsFrobenius; ///< whether a dual block has the norm that its kernel has built in
  Existence m_Existence;
  RowNeighbors m_Neighbors;
  SweepSchedule m_Schedule;
  std::vector<Window> m_Windows; ///< around the mask in each row, if there is one
  bool m_SkipsOutside = false;
  bool m_FollowsEdges;
  std::shared_ptr<LocalScales> m_Scales;

  Buffer m_State;
  Buffer m_Slots;
  float* m_FirstRow;
  float* m_FirstSlot;
};

} // namespace hotv::detail

#endif
