#ifndef hotvZoom_h
#define hotvZoom_h

#include "detail/hotvModelPlan.h"

namespace hotv
{

/** For each axis, by how much its spacing is divided. */
using ZoomFactors = std::array<double, MaximumAxes>;

inline constexpr double LargestZoomFactor = 64;

/** The factors that give the first three axes the finest spacing among them. Axes of length one keep theirs. */
ZoomFactors GetIsotropicFactors(const Grid& grid);

/** An image on a finer grid, whose voxels average to those given. By default they do so exactly, and the result has the
 * least R(u); with a noise model it is denoised too. Factors need not be whole. The finer grid has the same centre, and
 * the whole number of voxels that comes nearest to the same extent. Voxels outside the mask or not finite are filled
 * in. Weights are on the finer grid. Throws hotv::Error for unusable input, or a factor that is not from 1 to 64. */
ModelResult ZoomImage(const MaskedField& image, const ZoomFactors& factors, const ModelOptions& options = {});

namespace detail
{

/** How a finer grid lies on a coarse one. */
struct Zoom
{
  Zoom(const Grid& grid, const ZoomFactors& byAxis);

  /** Where coarse voxel i begins, in fine voxels from the beginning of the first. */
  double GetBorder(int axis, Index i) const;
  /** The voxels of the other grid that a box touches. */
  Box ToFine(const Box& box) const;
  Box ToCoarse(const Box& box) const;

  Grid coarse;
  Grid fine;
  ZoomFactors factors;
};

struct ZoomPlan : ModelPlan
{
  /** The sample is of the coarse image. */
  ZoomPlan(ImageSample sample, const Zoom& grids, const ModelOptions& given);

  /** In coarse voxels. */
  double GetReach() const { return m_Reach; }
  Index EstimateMemory(const Grid& piece, int components, int threads) const;
  /** Replaces this box of the coarse image by the fine voxels that it touches. */
  Summary Apply(MaskedField& piece, const Box& box, const SolverOptions& solver) const;

private:
  Zoom m_Zoom;
  double m_Reach = 0;
};

} // namespace detail

} // namespace hotv

#endif
