#ifndef hotvStencil_h
#define hotvStencil_h

#include "hotvGrid.h"
#include "hotvNorm.h"

#include <algorithm>
#include <vector>

namespace hotv::detail
{

/** A count for each axis. As a component of a symmetric tensor: how often each axis occurs among its indices. */
using MultiIndex = std::array<int, MaximumAxes>;

/** The operator D of a regulariser for one channel, written out as a sparse matrix of differences. The general kernel
 * interprets it at run time, and the tuned kernels are unrolled from it at compile time. Components are scaled so that
 * the norm of a group at a voxel is the Euclidean one. */
struct Stencil
{
  /** dual += factor * differences(primal) */
  struct Term
  {
    int dual = 0;
    int primal = 0;
    /** sign(factor) * factor^2: factors are roots of fractions, and there is no root at compile time. */
    double signedSquare = 1;
    MultiIndex forward{}; ///< the number of forward differences along each axis
    MultiIndex backward{};
    Coordinates shift{}; ///< of the voxel at which they are taken; only the general kernel knows it

    constexpr int GetOrder() const
    {
      int order = 0;
      for (int a = 0; a < MaximumAxes; ++a)
        order += forward[a] + backward[a];
      return order;
    }
  };

  struct Primal
  {
    int block = 0; ///< 0 is the image
    /** The dual component whose other terms this auxiliary component balances: it exists where they do. With -1 it
     * exists wherever the image does. */
    int balances = -1;
  };

  struct Dual
  {
    int block = 0; ///< one for each weight
    /** Consecutive components of one block and one group are under one norm. */
    int group = 0;

    constexpr bool operator==(const Dual&) const = default;
  };

  /** The components [first, end) under one norm. */
  struct Group
  {
    int block;
    int first;
    int end;
  };

  /** The image's components come first. */
  std::vector<Primal> primals;
  std::vector<Dual> duals;
  std::vector<Term> terms;
  /** For each dual block. Those that are missing are Euclidean. */
  std::vector<Norm> norms;
  /** The primal components that are parts of the image. Its first part is what they leave. */
  std::vector<int> parts;
  bool joinsParts = false; ///< whether they are reported as one

  constexpr int GetNumberOfPrimals() const { return static_cast<int>(primals.size()); }
  constexpr int GetNumberOfDuals() const { return static_cast<int>(duals.size()); }
  constexpr int GetNumberOfPrimalBlocks() const { return CountBlocks(primals); }
  constexpr int GetNumberOfDualBlocks() const { return CountBlocks(duals); }
  constexpr int GetNumberOfImageComponents() const
  {
    int count = 0;
    for (const Primal& primal : primals)
      count += primal.block == 0 ? 1 : 0;
    return count;
  }
  std::vector<Group> GetGroups() const;

private:
  template <typename Component>
  static constexpr int CountBlocks(const std::vector<Component>& components)
  {
    int count = 0;
    for (const Component& component : components)
      count = std::max(count, component.block + 1);
    return count;
  }
};

/** A term's factor, divided by the spacing for each of its differences. The grid is a normalised one. */
double GetCoefficient(const Stencil::Term& term, const Grid& grid);

/** One of the values that a term adds up. */
struct Tap
{
  Coordinates offset;
  double factor; ///< beside the term's coefficient
};
std::vector<Tap> GetTaps(const Stencil::Term& term);

/** Bounds on the norms of the blocks of D, as [dual block][primal block]. */
std::vector<std::vector<double>> GetBlockNorms(const Stencil& stencil, const Grid& grid);

/** See Sweep::GetImageSymbol. The grid has the periodic size and the normalised spacing. */
std::vector<float> GetImageSymbol(const Stencil& stencil, int block, const Grid& grid);

/** The offsets of the voxels that a dual component is made of. It exists where all of these do. */
using Footprint = std::vector<Coordinates>;
std::vector<Footprint> GetFootprints(const Stencil& stencil);

} // namespace hotv::detail

#endif
