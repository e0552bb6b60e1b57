#ifndef hotvCoarseGrid_h
#define hotvCoarseGrid_h

#include "hotvField.h"

namespace hotv::detail
{

/** Blocks of voxels that are about so many millimetres wide. The last along an axis may be cut short. */
class CoarseGrid
{
public:
  CoarseGrid(const Grid& fine, double width);

  const Grid& GetGrid() const { return m_Coarse; }

  /** The means of the first component. Values that are negative or not finite count as zero. */
  Field Average(const Field& fine) const;

  /** Where the linear interpolation of the mask is above a half, so that the blocks do not show. */
  Mask Refine(const Mask& coarse) const;

private:
  Grid m_Fine;
  Grid m_Coarse;
  Coordinates m_Factors{1, 1, 1, 1};
};

} // namespace hotv::detail

#endif
