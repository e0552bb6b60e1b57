#ifndef hotvRowKernels_h
#define hotvRowKernels_h

#include "detail/hotvDataTerm.h"
#include "hotvShortFloat.h"
#include "hotvSweepSchedule.h"
#include "stencil/hotvStencil.h"

#include <cstdint>

namespace hotv::detail
{

/** The first floats of the rows of a neighbourhood.
 *
 * A row is stored as [vector][channel][component][lane], with as many lanes as the instruction set has. So a pass reads
 * one stream, and every component lies at a fixed distance from one pointer. The state has the primal components, then
 * the dual ones; a slot has extrapolated values. A vector beyond either end of a row can be read.
 * Dual components in half precision take half a vector each. */
using RowPointers = std::array<float*, NeighborhoodSize>;

/** What a step needs to know beside its rows. */
struct RowPass
{
  Index width; ///< of the part of the row that is worked on, in whole vectors
  int channels;
  float relaxation;
  Index fetchStep;           ///< floats to fetch ahead for each vector updated
  const float* coefficients; ///< one for each term of the stencil, with the steps and weights folded in
  /** The share of the way to the target of a squared distance that its prox goes. */
  float share = 0;
  Index targetStride = 0; ///< between the target's components
  Index targetAhead = 0;  ///< how many floats further on the target is fetched
  /** For the inner step of a PairedSweep. The duals are divided by their weights, and these allow for that. */
  float slopeStep = 0;
  float inverseDualStep = 0;
};

/** Where a step works. All pointers are to the first voxel that it treats. */
struct RowPlace
{
  RowPointers read; ///< the rows or slots whose differences it takes; null along axes that the grid lacks
  float* state = nullptr;
  const std::uint32_t* existence = nullptr;
  const float* inverseRadii = nullptr; ///< of the duals' balls, as an ordinary row, unless they are one
  // The rest is for a PairedSweep.
  float* slot = nullptr;
  const ShortFloat* scales = nullptr; ///< the local factors on the step of w or q
  const float* target = nullptr;
};

/** The vectorised steps of one stencil on one row. A Run holds the image's components as ordinary rows, each of which
 * can be read to the full width. Meanwhile a step fetches the floats from `upcoming` on into cache. */
struct RowKernels
{
  Index lanes;
  int dualsPerFloat; ///< two in half precision

  /** With g = D* v: moves the auxiliary components along -g and puts their extrapolation into `slot`. It puts u - g
   * into `image`, which still needs its prox and then `finishImage`. */
  void (*primalStep)(const RowPass& pass, const RowPointers& state, float* slot, const Run<float>& image,
                     const float* upcoming);

  /** With u' in `image`: relaxes u toward it, and puts 2 u' - u into `slot` and `image`. */
  void (*finishImage)(const RowPass& pass, float* state, float* slot, const Run<float>& image);

  /** Both of the above, with the prox u' = v + share (target - v) of a squared distance between them. */
  void (*quadraticPrimalStep)(const RowPass& pass, const RowPointers& state, float* slot,
                              const Run<const float>& target, const float* upcoming);

  /** A step that projects one dual block. */
  struct Step
  {
    /** All of it, under the Frobenius norm. `scratch` holds a vector for each dual component. */
    void (*whole)(const RowPass& pass, const RowPlace& place, float* scratch, const float* upcoming);
    /** Its parts before and after any other projection. `values` is a GroupRun whose stride is the width. */
    void (*begin)(const RowPass& pass, const RowPlace& place, float* values, const float* upcoming);
    void (*finish)(const RowPass& pass, const RowPlace& place, const float* values);
    int fetches; ///< the vectors that it fetches for each vector of a channel
  };

  struct Block
  {
    /** Moves it along D(slots), projects it and relaxes it. */
    Step step;
    /** Puts D(state) into `out`, as a GroupRun whose stride is the width. */
    void (*differentiate)(const RowPass& pass, const RowPlace& place, float* out);
  };
  const Block* dualBlocks;
  /** Put D* v into `out`: all its primal components, or those of the image. */
  void (*adjoint)(const RowPass& pass, const RowPointers& state, const Run<float>& out);
  void (*imageAdjoint)(const RowPass& pass, const RowPointers& state, const Run<float>& out);
  /** Copy `length` values of one component between a row of the state, whose vectors are `step` apart, and an ordinary
   * row. */
  void (*gather)(const float* component, Index step, float* values, Index length);
  void (*gatherDual)(const float* component, Index step, float* values, Index length);
  void (*scatter)(const float* values, Index length, float* component, Index step);

  /** For a second-order TGV, and else null. Lengths are multiplied by the inverse radii. */
  struct Pairs
  {
    /** The two halves of the iteration of a PairedSweep. The first reads the state, and the second the slots. */
    Step inner;
    Step outer;
    /** Sets w, which is zero, to the pass's share of the first differences, after shortening them by one. */
    void (*start)(const RowPass& pass, const RowPlace& place);
    /** Puts the length of the second dual block's D(state) into `lengths`. */
    void (*measure)(const RowPass& pass, const RowPlace& place, ShortFloat* lengths);
  };
  Pairs pairs;

  /** The floats that hold so many dual values. */
  Index CountFloats(Index duals) const { return (duals + dualsPerFloat - 1) / dualsPerFloat; }
};

/** The kernels for the best instruction set of this processor, or null if none were compiled for a stencil with these
 * components and differences. The terms' factors do not matter. */
const RowKernels* FindRowKernels(const Stencil& stencil, bool allowsHalfDuals = false);

/** The same within one list of patterns. */
const RowKernels* FindHalfKernels(const Stencil& stencil);
const RowKernels* FindScalarKernels(const Stencil& stencil);
const RowKernels* FindTensorKernels(const Stencil& stencil);
const RowKernels* FindConvolutionKernels(const Stencil& stencil);

} // namespace hotv::detail

#endif
