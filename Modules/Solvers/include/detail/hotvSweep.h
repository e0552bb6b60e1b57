#ifndef hotvSweep_h
#define hotvSweep_h

#include "detail/hotvDataTerm.h"
#include "hotvField.h"

#include <optional>
#include <span>
#include <vector>

namespace hotv::detail
{

/** One number for each block of unknowns. The primal blocks are the image u, then the regulariser's auxiliary fields w.
 * The dual blocks are the terms of the regulariser, each with a weight of its own. */
struct PerBlock
{
  std::vector<double> primal;
  std::vector<double> dual;
};

/** How far the unknowns have moved, as norms over the whole grid. */
struct Movement
{
  PerBlock blocks;
  /** What the image's norm would be if all of it had moved like the slice (or band of rows) that moved most. */
  double worstSlice = 0;

  /** The image's norm over the voxels that count, if not all do. */
  std::optional<double> active = {};
  /** By how much each dual block's operator multiplies the image's movement, if that was measured. */
  std::vector<double> gains = {};
};

/** The steps of one iteration. */
struct Steps
{
  PerBlock sizes;
  double relaxation = 1;
};

/** How the rest of the problem acts on the image. Each part may be absent. */
struct ImageTerms
{
  const DataTerm* pointwise = nullptr; ///< G(u)
  const Field* force = nullptr;        ///< K* lambda, the pull of the terms behind forward operators
  /** If given, the image's whole step is u' = u - descent, for one iteration. That replaces the field by the image's
   * share of the new D* v, which the next descent is made from. */
  Field* descent = nullptr;
};

/** The parts of the duality gap that involve the regulariser. All vanish at a saddle point. */
struct GapParts
{
  /** The sum of weight * |D(u, w)| - <D(u, w), v> over voxels and dual blocks. */
  double alignment = 0;
  /** The Fenchel-Young gap of the pointwise term. */
  double pointwise = 0;
  /** For each primal block the norm of D* v + K* lambda; zero for an image whose pointwise term accounts for it. */
  std::vector<double> residuals;
};

/** A regulariser |D(u, w)|_1 on one domain, with the state of a primal-dual iteration: the image u, the auxiliary
 * fields w and the dual fields v. The state starts at zero. */
class Sweep
{
public:
  virtual ~Sweep() = default;

  /** Bounds on the norms of the blocks of D, as [dual block][primal block]. */
  virtual std::vector<std::vector<double>> GetBlockNorms() const = 0;

  /** One weight for each dual block. The dual fields scale with them, so the state stays a good start. */
  virtual void SetWeights(const std::vector<double>& weights) = 0;

  virtual void SetImage(const Field& image) = 0;
  virtual void GetImage(Field& image) const = 0;
  /** The parts of an infimal convolution, which add up to the image. */
  virtual std::vector<Field> GetParts(const Field& image) const = 0;

  /** The image's share of D* v. */
  virtual void GetImageAdjoint(Field& image) const = 0;
  /** An upper bound on D* D, for the image's share in one dual block, at each frequency of a periodic grid of this
   * size. The axes are those of the normalised grid. */
  virtual std::vector<float> GetImageSymbol(int block, const Coordinates& size) const = 0;

  /** One relaxed iteration for each entry of `steps`. With x = (u, w), primal steps T and dual steps S:
   *
   *     x' = prox_{T G}(x - T (D* v + force)),   v' = project(v + S D (2 x' - x)),
   *     (x, v) += relaxation ((x', v') - (x, v)).
   *
   * `extrapolated`, if given, receives the last 2 u' - u. */
  virtual void Iterate(std::span<const Steps> steps, const ImageTerms& terms, Field* extrapolated) = 0;

  /** The gap, for a state whose last iteration was not relaxed. With `rowStep` above one it is estimated from that
   * share of the rows. */
  virtual GapParts MeasureGap(const ImageTerms& terms, Index rowStep) const = 0;

  /** How far each block has moved since the last call (or from zero), as a norm that is estimated from a fixed sample
   * of rows. */
  virtual Movement MeasureMovement() = 0;

  /** Allows it to leave out voxels outside the mask from now on, both in the image and in the extrapolation. */
  virtual void SkipOutside() {}

  /** Whether the functions below may be called. That takes a second-order TGV. */
  virtual bool CanPair() const { return false; }

  /** Starts w, which is still zero, from this share of the image's gradient, after shortening that by `threshold`
   * times the local strength. */
  virtual void StartAtEdges(double /*threshold*/, double /*share*/) {}

  /** Lets the steps of w and of the second dual block vary from voxel to voxel. The scale of w at a voxel becomes
   * one plus the length of that block's D w there, times the factor and over the local strength.
   *
   * From then on Iterate takes a squared distance alone, and steps w and the first dual block together. So the bound on
   * the operator between those two no longer limits the steps. The movement of w is divided by the scale, and its
   * residual multiplied. */
  virtual void AdaptLocalSteps(double /*factor*/) {}

  /** From now on it takes the local steps of another sweep of the same regulariser and domain. */
  virtual void ShareLocalSteps(const Sweep& /*leader*/) {}
};

} // namespace hotv::detail

#endif
