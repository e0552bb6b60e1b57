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
 * the dual ones; a slot has the primal ones only. A vector beyond either end of a row can be read.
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
  /** If the steps vary from voxel to voxel, the LocalScales' gain for a primal step, and their excess for a dual one.
   */
  const ShortFloat* scales = nullptr;
  float imageShare = 0; ///< of a dual block's inverse step. The local scale multiplies the rest.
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

  /** Both of the above, with the prox u' = v + share (target - v) of a squared distance between them. It fetches the
   * target `targetAhead` floats further on. */
  void (*quadraticPrimalStep)(const RowPass& pass, const RowPointers& state, float* slot,
                              const Run<const float>& target, Index targetAhead, float share, const float* upcoming);

  struct Block
  {
    /** Moves it along D(slots), projects it under the Frobenius norm and relaxes it. `scratch` holds a vector for each
     * dual component. The balls have the radius one unless `inverseRadii`, an ordinary row, is given. */
    void (*step)(const RowPass& pass, const RowPointers& slots, float* state, const std::uint32_t* existence,
                 const float* inverseRadii, float* scratch, const float* upcoming);
    /** Puts D(rows) into `out`, as a GroupRun whose stride is the width. If `state` is given, the rows are slots and
     * its dual values are added; otherwise they are rows of the state. */
    void (*differentiate)(const RowPass& pass, const RowPointers& rows, const float* state,
                          const std::uint32_t* existence, float* out, const float* upcoming);
    /** Relaxes the duals toward values that are laid out like those of `differentiate`. */
    void (*relax)(const RowPass& pass, const float* values, float* state);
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

  /** For a second-order TGV, and else null. Lengths are multiplied by `inverseRadii`, if given. */
  struct Edges
  {
    /** Sets w, which is zero, to `scale` times the first differences, after shortening them by one. */
    void (*start)(const RowPass& pass, const RowPointers& state, const std::uint32_t* existence,
                  const float* inverseRadii, float scale);
    /** Puts the sum of the lengths of the two dual blocks' D(state) into `lengths`. */
    void (*measure)(const RowPass& pass, const RowPointers& state, const std::uint32_t* existence,
                    const float* inverseRadii, ShortFloat* lengths);
  };
  Edges edges;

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
