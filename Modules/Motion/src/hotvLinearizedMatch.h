#ifndef hotvLinearizedMatch_h
#define hotvLinearizedMatch_h

#include "detail/hotvDataTerm.h"
#include "hotvEstimateFlow.h"

namespace hotv::detail
{

/** The mismatch of two images as a convex quadratic about a flow: Gauss and Newton's, with the weights that a robust
 * penalty gives each residual there. Its unknown is the flow in units of the finest spacing. */
class LinearizedMatch final : public DataTerm
{
public:
  /** The flow is in voxels. */
  LinearizedMatch(const Field& first, const Field& second, const Field& flow, MatchTerm term, int threads);

  void Prox(const Run<float>& run, float step) const override;
  double Gap(const Run<const float>& x, const Run<const float>& slope) const override;
  double GetCurvature() const override { return 1; }

  /** The length of a voxel along an axis, in that unit. */
  static float GetVoxelLength(const Grid& grid, int axis);

private:
  int m_Axes;
  /** The gradient at zero flow, and then the upper triangle of the second derivative by rows. */
  Field m_Terms;
};

} // namespace hotv::detail

#endif
