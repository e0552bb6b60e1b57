#ifndef hotvStencil_h
#define hotvStencil_h

#include "hotvGrid.h"

#include <vector>

namespace hotv::detail
{

/** The operator D of a regulariser for one channel, written out as a sparse matrix of differences. The plain form
 * interprets it at run time, and the tuned kernels are unrolled from it at compile time. Components are scaled so that
 * the norm of a block at a voxel is the Euclidean one. */
struct Stencil
{
  enum class Difference
  {
    None,
    Forward,
    Backward
  };

  /** dual += factor * difference(primal) */
  struct Term
  {
    int dual = 0;
    int primal = 0;
    Difference difference = Difference::None;
    int axis = 0;
    /** sign(factor) * factor^2: factors are roots of fractions, and there is no root at compile time. */
    double signedSquare = 1;
  };

  struct Primal
  {
    int block = 0; ///< 0 is the image
    /** The dual component whose other terms this auxiliary component balances: it exists where they do. With -1 it
     * exists wherever the image does. */
    int balances = -1;
  };

  /** Components are listed in the order of their blocks. */
  std::vector<Primal> primals;
  std::vector<int> dualBlocks;
  std::vector<Term> terms;

  constexpr int GetNumberOfPrimals() const { return static_cast<int>(primals.size()); }
  constexpr int GetNumberOfDuals() const { return static_cast<int>(dualBlocks.size()); }
  constexpr int GetNumberOfPrimalBlocks() const { return primals.back().block + 1; }
  constexpr int GetNumberOfDualBlocks() const { return dualBlocks.back() + 1; }

  constexpr int GetNumberOfImageComponents() const
  {
    int count = 0;
    for (const Primal& primal : primals)
      count += primal.block == 0 ? 1 : 0;
    return count;
  }
};

/** A term's factor, divided by the spacing if it takes a difference. The grid is a normalised one. */
double GetCoefficient(const Stencil::Term& term, const Grid& grid);

/** Bounds on the norms of the blocks of D, as [dual block][primal block]. */
std::vector<std::vector<double>> GetBlockNorms(const Stencil& stencil, const Grid& grid);

/** For each dual component, the offsets of the voxels that it is made of. It exists where all of these do. */
std::vector<std::vector<Coordinates>> GetFootprints(const Stencil& stencil);

} // namespace hotv::detail

#endif
