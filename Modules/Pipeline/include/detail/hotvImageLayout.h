#ifndef hotvImageLayout_h
#define hotvImageLayout_h

#include "hotvAxisRole.h"
#include "hotvGrid.h"

#include <functional>
#include <vector>

namespace hotv::detail
{

/** How the voxels of an image appear to a model. Boxes count from the image's first voxel. */
class ImageLayout
{
public:
  ImageLayout() = default;

  /** Throws hotv::Error for an empty image or a spacing that is not positive. */
  ImageLayout(const Grid& image, int pixelComponents, const std::array<AxisRole, MaximumAxes>& roles);

  /** The image's grid, with length one along the axes of channels. Model boxes are boxes of this. */
  const Grid& GetGrid() const { return m_Grid; }

  /** The lengths of the axes of channels, and one for the others. */
  const Coordinates& GetChannelSize() const { return m_ChannelSize; }

  /** Those of a pixel, for each position along the axes of channels. */
  int GetNumberOfComponents() const { return m_Components; }

  const std::array<bool, MaximumAxes>& GetSeparateAxes() const { return m_IsSeparate; }

  Box ToModelBox(Box imageBox) const;
  Box ToImageBox(Box modelBox) const;

  /** The voxels along each axis that reach `distance` of the finest steps. None along separate axes. */
  Coordinates GetHalo(double distance) const;

  /** A model box with its halo, as far as the image goes. */
  Box Pad(Box box, const Coordinates& halo) const;

  /** Divides a model box into pieces that can be solved one after another: one for each position along the separate
   * axes, and then as few as let `fits` accept each with its halo. Empty if even the smallest sensible ones do not. */
  std::vector<Box> Split(const Box& box, const Coordinates& halo, const std::function<bool(const Grid&)>& fits) const;

  /** If `fits` accepts this, Split succeeds for any box. */
  Grid GetSmallestPiece(const Coordinates& halo) const;

private:
  /** The largest size, with its halo, of a piece of a box that is divided evenly. */
  Grid GetPiece(const Box& box, const Coordinates& halo, const Coordinates& divisions) const;

  /** Divides further along the axis where that adds the least halo. False if no axis has room. */
  bool Refine(const Box& box, const Coordinates& halo, Coordinates& divisions) const;

  Coordinates GetFirstDivisions(const Box& box) const;

  Grid m_Grid;
  Coordinates m_ChannelSize{1, 1, 1, 1};
  std::array<bool, MaximumAxes> m_IsSeparate{};
  int m_Components = 1;
};

} // namespace hotv::detail

#endif
