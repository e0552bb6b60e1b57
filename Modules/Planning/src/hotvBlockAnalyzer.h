#ifndef hotvBlockAnalyzer_h
#define hotvBlockAnalyzer_h

#include "hotvField.h"

#include <vector>

namespace hotv::detail
{

/** Cuts blocks of one size out of tiles of one size, and takes their discrete cosine transform. */
class BlockAnalyzer
{
public:
  BlockAnalyzer(const Grid& tile, const Grid& block);

  /** Sets `values` to the block that starts at voxel `first`, times `scale`. False if part of it is outside the mask.
   */
  bool Cut(const MaskedField& tile, int component, Index first, float scale, std::vector<float>& values) const;

  /** Whether a block has patches of one value: a zeroed background, padding, clipping, or a drawing. */
  bool HasFill(const std::vector<float>& values) const;

  /** Replaces values by their orthonormal cosine coefficients, less those of the best-fitting plane. Returns the mean.
   */
  double Transform(std::vector<float>& values, std::vector<float>& work) const;

private:
  struct Axis
  {
    Index length;
    Index stride;
    std::vector<float> cosines; ///< [position][frequency]
    std::vector<float> ramp;    ///< the coefficients of a ramp of unit norm
  };

  static void TransformAlong(const Axis& axis, const std::vector<float>& values, std::vector<float>& result);

  std::vector<Index> m_Offsets;
  std::vector<Axis> m_Axes;
};

} // namespace hotv::detail

#endif
