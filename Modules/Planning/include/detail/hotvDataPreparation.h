#ifndef hotvDataPreparation_h
#define hotvDataPreparation_h

#include "hotvField.h"

#include <functional>

// What models do to their data on the way into a solver and out of it.

namespace hotv::detail
{

/** Gives these holes, if any, and the voxels that are not finite the weight zero and the value zero. */
void MarkHoles(MaskedField& image, const Mask& holes);
/** The same for the voxels outside the mask, which then goes. */
void LeaveOutOfData(MaskedField& image);
/** Replaces the values whose weight is zero by ones from around them, as a start for a solver. */
void FillHoles(Field& values, const Field& weights);

/** Throws hotv::Error if a voxel that counts has a negative value. */
void RefuseNegativeCounts(const Field& data, const std::function<bool(Index)>& counts);

void ClearOutside(Field& field, const Mask& mask);
/** Copies the original's values outside the result's mask. */
void RestoreOutside(MaskedField& result, const Field& original);

/** Multiplies or divides each component by its scale; see Regularizer::GetComponentScales. */
void ScaleComponents(Field& field, const std::vector<float>& scales, bool divides = false);

/** Keeps about a tenth of the voxels, the same on every call. */
void HoldOutAtRandom(Mask& mask);

} // namespace hotv::detail

#endif
