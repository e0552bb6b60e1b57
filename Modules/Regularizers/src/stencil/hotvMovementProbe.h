#ifndef hotvMovementProbe_h
#define hotvMovementProbe_h

#include "detail/hotvSweep.h"
#include "hotvStencil.h"

#include <functional>

namespace hotv::detail
{

/** About one row in `step`, spread evenly but not periodically, so that no border is favoured. */
std::vector<Index> SampleRows(Index rows, Index step);

/** Remembers a sample of a sweep's rows, to tell how far each block has moved. */
class MovementProbe
{
public:
  /** Copies one row of a component, counted through primal and dual ones with the channels running fastest. */
  using RowReader = std::function<void(int component, Index row, float* values)>;
  /** Brings a row of an auxiliary component's changes to the scale on which they count. */
  using RowScaler = std::function<void(Index row, float* values)>;

  MovementProbe(const Stencil& stencil, const Grid& grid, int channels);

  /** The values of each dual block are multiplied by its scale. */
  Movement Measure(const RowReader& read, const RowScaler& scale, const std::vector<double>& dualScales, int threads);

  static Index EstimateMemory(const Stencil& stencil, const Grid& grid, int channels);

private:
  PerBlock MeasureBlocks(const RowReader& read, const RowScaler& scale, const std::vector<double>& dualScales,
                         int threads);
  double MeasureWorstSlice(const RowReader& read, int threads);

  Stencil m_Stencil;
  Grid m_Grid;
  int m_Channels;
  std::vector<Index> m_Rows;
  Buffer m_Remembered;
  /** A denser sample, of the image alone, with some rows in every slice. */
  std::vector<Index> m_SliceRows;
  Buffer m_RememberedImage;
};

} // namespace hotv::detail

#endif
