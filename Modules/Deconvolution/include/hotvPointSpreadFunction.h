#ifndef hotvPointSpreadFunction_h
#define hotvPointSpreadFunction_h

#include "hotvField.h"

#include <optional>

namespace hotv
{

/** What a point looks like in an image, sampled like the image and scaled to the sum one. */
class PointSpreadFunction
{
public:
  /** A measured one, of any size and scale. `center` is its voxel at which the point lies, counted from 0. By default
   * that is the voxel nearest to the centre of mass of the values above half the largest. Faint margins are cut off.
   * Throws hotv::Error unless it has one component, finite values and a positive sum, and the centre is inside it. */
  explicit PointSpreadFunction(const Field& values, const std::optional<Coordinates>& center = {});

  /** A Gaussian for an image on this grid, with its full width at half maximum along each axis, in the unit of the
   * spacing. Throws hotv::Error for a width that is negative or beyond the image's extent. */
  static PointSpreadFunction MakeGaussian(const Grid& image, const std::array<double, MaximumAxes>& widths);

  const Field& GetValues() const { return m_Values; }
  /** Within GetValues. */
  const Coordinates& GetCenter() const { return m_Center; }

private:
  Field m_Values;
  Coordinates m_Center{};
};

} // namespace hotv

#endif
