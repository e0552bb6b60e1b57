#ifndef hotvDataPreparation_h
#define hotvDataPreparation_h

#include "hotvField.h"

#include <functional>

// What models do to their data on the way into a solver and out of it.

namespace hotv::detail
{

/** Whether a voxel is inside the mask, and has no data weight of zero. */
inline bool HasData(const MaskedField& image, Index voxel)
{
  return image.IsInside(voxel) && (!image.HasWeights() || image.weights.GetValues()[voxel] > 0);
}

/** Gives these holes, if any, and the voxels that are not finite the weight zero and the value zero. */
void MarkHoles(MaskedField& image, const Mask& holes);
/** Takes the voxels of weight zero out of the mask. */
void ExcludeHoles(MaskedField& image);

/** As MarkHoles, for the voxels outside the mask, which then goes. */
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
