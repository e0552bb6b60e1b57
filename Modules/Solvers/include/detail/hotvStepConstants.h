#ifndef hotvStepConstants_h
#define hotvStepConstants_h

#include <functional>

// The fitted constants of the step rule and of the stopping rule. They change how fast a solver is and where it stops,
// and never its minimiser. Testing/Fitting refits those of each kind of problem.

namespace hotv::detail
{

struct Problem;
class Sweep;

/** The kinds of problem that have step constants of their own. "In parts" means under an infimal convolution, between
 * whose parts the image drifts slowly. */
enum class ProblemKind
{
  SquaredDistance, ///< denoising with Gaussian noise
  Curved,          ///< any other pointwise term with curvature
  Uncurved,        ///< impulse noise and constraints
  SquaredDistanceInParts,
  CurvedInParts,
  UncurvedInParts,
  LeastSquaresBlur,
  OtherOperator,
  Tensors, ///< fluid has little signal and so little curvature, and needs long steps
  KSpace,
  Dipole,
  Sinograms,
  BoundedBlur,  ///< a convolution, and bounds on the image
  KSpaceInTime, ///< frames that start from their average, and swing more than they travel
  Paired,       ///< a squared distance and TGV2, under a PairController
  JointDipole   ///< the dipole constraint, stepped together with the image
};

/** The kind that a problem states, or else the one that its terms show. */
ProblemKind Classify(const Problem& problem);

/** The constants for one kind of problem. */
struct StepConstants
{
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
  /** If positive, the first term's step does not follow its movement. It is this over the iterations plus
   * ScheduleDelay, as in the accelerated method for a strongly convex dual. */
  double schedule = 0;
  /** The distance from the minimiser over the root of the gap's confinement, and over the pace of the slice that lags
   * most. */
  double confinement = 0.08;
  double lag = 0.3;
  /** If the distance of the start is known: in so many iterations it falls by 1/e. */
  double startingIterations = 40;
};

/** The fitted constants, or those of a StepTrial of this kind. */
StepConstants GetStepConstants(ProblemKind kind);

/** The constants that all kinds share. */
namespace fitted
{

inline constexpr double Relaxation = 1.85;
/** The image's first step where StepConstants::firstTravel is 0. */
inline constexpr double FirstImageStep = 0.3;
/** Douglas-Rachford's inverse(T), as a share of the rest of its metric. */
inline constexpr double Proximity = 0.1;
/** In iterations; see StepConstants::schedule. */
inline constexpr int ScheduleDelay = 60;
/** The iterations from one look at the state to the next grow by this share of those that are done. */
inline constexpr double SpanGrowth = 0.3;

/** The scale of a later block of the regulariser, over its movement. */
inline constexpr double LaterDualBias = 1.15;
/** The share of the way to the measured gains, in logarithms, that each look goes. */
inline constexpr double GainResponsiveness = 0.6;
/** After so many iterations the auxiliary fields' movement is discounted as swinging, down to the least share. */
inline constexpr double SwingOnset = 30;
inline constexpr double LeastTravelShare = 0.45;

/** The distance from the minimiser falls about as this negative power of the iterations. */
inline constexpr double ConvergenceOrder = 2.5;
/** That distance over the root of the proper gap. */
inline constexpr double DistanceOverProperGap = 0.016;

} // namespace fitted

/** While it lives, the solvers of its thread take its constants for one kind of problem, and report to it. During
 * a trial of SquaredDistance, they do not pair their steps. */
class StepTrial
{
public:
  /** Called after each solve of that kind, with the state that it has reached. */
  using Observer = std::function<void(const Problem&, const Sweep&, int iterations)>;

  StepTrial(ProblemKind kind, const StepConstants& constants, Observer observer);
  StepTrial(const StepTrial&) = delete;
  StepTrial& operator=(const StepTrial&) = delete;
  ~StepTrial();

  /** The trial in force for this kind, or null. */
  static const StepTrial* Find(ProblemKind kind);

  const StepConstants& GetConstants() const { return m_Constants; }
  const Observer& GetObserver() const { return m_Observer; }

private:
  ProblemKind m_Kind;
  StepConstants m_Constants;
  Observer m_Observer;
  const StepTrial* m_Outer;
};

} // namespace hotv::detail

#endif
