#ifndef hotvRowState_h
#define hotvRowState_h

#include "detail/hotvBuffer.h"
#include "hotvRegularizer.h"
#include "hotvRowKernels.h"
#include "stencil/hotvExistence.h"

namespace hotv::detail
{

/** In floats. */
inline constexpr Index CacheLine = 16;

constexpr Index RoundUp(Index value, Index multiple)
{
  return (value + multiple - 1) / multiple * multiple;
}

/** The voxels of a row that are worked on. It starts with a whole vector, and is empty if the width is zero. */
struct Window
{
  Index start;
  Index length;
  Index width; ///< the length, rounded up to whole vectors
};

/** The state of an iteration, stored as the RowKernels need it. The domain's grid is a normalised one. */
class RowState
{
public:
  /** Sizes in floats, and how the work is divided. */
  struct Layout
  {
    Layout(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

    Index lanes;
    int channels;
    Index width;          ///< of one component of a row
    Index floatsPerVoxel; ///< of the state
    Index step;           ///< from one vector of a row to the next
    Index rowSize;
    Index scratchSize;        ///< for all components of a row in single precision
    bool hasLongRows = false; ///< so that a tile is mostly edge
    SweepSchedule::Shape shape;
  };

  RowState(const Stencil& stencil, const RowKernels& kernels, const Domain& domain);

  static Index EstimateMemory(const Layout& layout, const Domain& domain);

  const Grid& GetGrid() const { return m_Grid; }
  const Layout& GetLayout() const { return m_Layout; }
  const RowNeighbors& GetNeighbors() const { return m_Neighbors; }

  /** From now on, the window of a row only spans its part of the mask. */
  void SkipOutside() { m_SkipsOutside = !m_Windows.empty(); }
  bool SkipsOutside() const { return m_SkipsOutside; }
  Window GetWhole() const { return {0, m_Grid.size[0], m_Layout.width}; }
  Window GetWindow(Index row) const { return m_SkipsOutside ? m_Windows[row] : GetWhole(); }

  /** These three begin at the voxel `start`. The row after the last is all zero, and stands for the outside. */
  float* GetRow(Index row, Index start = 0) const
  {
    return m_FirstRow + row * m_Layout.rowSize + start * m_Layout.floatsPerVoxel;
  }
  RowPointers GetRowsAround(Index row, Index start = 0) const
  {
    RowPointers pointers;
    for (int n = 0; n < NeighborhoodSize; ++n)
      pointers[n] = GetRow(m_Neighbors.Get(row, n), start);
    return pointers;
  }
  const std::uint32_t* GetExistence(Index row, Index start = 0) const { return m_Existence.GetRow(row) + start; }

  /** Brings into cache what those look up. */
  void FetchIndices(Index row) const
  {
    m_Neighbors.Fetch(row);
    m_Existence.Fetch(row);
  }

  /** Components are counted through primal and dual ones, with the channels running fastest. */
  void Read(int component, Index row, const Window& window, float* values) const;
  void WritePrimal(int component, Index row, const float* values);

private:
  float* GetComponent(int component, Index row, Index start) const;

  const RowKernels& m_Kernels;
  Grid m_Grid;
  int m_Primals;
  Layout m_Layout;
  Existence m_Existence;
  RowNeighbors m_Neighbors;
  std::vector<Window> m_Windows; ///< around the mask in each row, if there is one
  bool m_SkipsOutside = false;
  Buffer m_Values;
  float* m_FirstRow;
};

} // namespace hotv::detail

#endif
