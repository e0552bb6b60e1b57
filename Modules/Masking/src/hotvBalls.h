#ifndef hotvBalls_h
#define hotvBalls_h

#include "hotvField.h"

namespace hotv::detail
{

// Morphology with true balls, on masks of zeros and ones over three axes with a spacing in millimetres.

/** Distances beyond this are not told apart. */
inline constexpr double FarthestBall = 22;

/** A distance in the coding of MeasureDistances. */
std::uint8_t EncodeDistance(double distance);

/** How far each voxel is from the nearest that has this value. Codes above that of `reach` only say "farther". */
std::vector<std::uint8_t> MeasureDistances(const Mask& mask, const Grid& grid, std::uint8_t value, double reach);

/** The border of the grid is no edge of the mask. */
Mask ErodeByBall(const Mask& mask, const Grid& grid, double radius);
Mask DilateByBall(const Mask& mask, const Grid& grid, double radius);

/** Fills the clefts that the ball does not enter, and all cavities, also those that the border of a slab cuts open. */
Mask CloseByBall(const Mask& mask, const Grid& grid, double radius);

} // namespace hotv::detail

#endif
