#ifndef hotvTactics_h
#define hotvTactics_h

namespace hotv::detail
{

struct Problem;

/** The constants of the step rule and of the stopping rule for one kind of problem. They change how fast a solver is,
 * and never its minimiser. Each set was fitted for the fewest iterations over brain, photograph and phantom images. */
struct Tactics
{
  static Tactics For(const Problem& problem);

  /** How far the image is first taken to travel, in noise levels; 0 for a first step that suits a squared distance. */
  double firstTravel;
  /** The first scales of the auxiliary fields and of the terms' duals, over their plain estimates. */
  double firstAuxiliary;
  double firstTerm;
  /** What the scale of such a block is, over its movement. */
  double imageBias;
  double auxiliaryBias;
  double termBias;
  /** The share of the way to those scales, in logarithms, that each look goes. */
  double responsiveness;
  /** The distance from the minimiser, over that which the image would move in as many iterations again. */
  double pace;
  /** If positive, the first term's step does not follow its movement. It is this over the iterations plus 60, as in
   * the accelerated method for a strongly convex dual. */
  double schedule;
};

} // namespace hotv::detail

#endif
