#include "hotvKSpaceSearch.h"

#include "hotvICTGVRegularizer.h"

namespace hotv::detail
{
namespace
{

/** The iterations of a trial from a new start, and of one that goes on from the last. */
constexpr int FirstIterations = 40;
constexpr int FurtherIterations = 20;

/** A step is taken if it lowers the score by these shares. The score favours smoothing, since it sees neither the blur
 * of the samples that are kept nor the narrower gaps of the whole scan. So stronger weights must gain more. */
constexpr double LeastGain = 0.01;
constexpr double LeastGainOfStronger = 0.08;

/** A change of the score by this share is beyond doubt. Only then is a further step of the time ratios tried. */
constexpr double SteepGain = 0.08;

class Search
{
public:
  Search(const HeldOutSamples& held, KSpaceChoices guess, double unit, SolverOptions solver)
      : m_Held(held), m_Unit(unit), m_Solver(std::move(solver)), m_Best(std::move(guess))
  {
    m_Solver.tolerance = 0;
  }

  /** Each regulariser is tried from the same start, since the parts of one mean nothing to the next. */
  void ChooseTimeRatios()
  {
    const auto scale = [](KSpaceChoices& choices, double factor)
    {
      const std::vector<double> ratios = choices.regularizer->GetParameters().at("time_ratios");
      choices.regularizer = std::make_shared<ICTGVRegularizer>(std::array{factor * ratios[0], factor * ratios[1]}, 3);
    };
    m_Least = Try(m_Best);
    const double ratio = Step(scale, 2, 0);
    if (std::abs(ratio - 1) > SteepGain)
      Step(scale, ratio < 1 ? 2 : 0.5, 0);
  }

  void ChooseRest(bool hasOpenPhaseCost)
  {
    if (m_Tried != m_Best.regularizer)
      Try(m_Best);
    m_Least = Try(m_Best);
    const auto scalePhaseCost = [](KSpaceChoices& choices, double factor) { choices.phaseCost *= factor; };
    // A smooth phase is the rule, so the higher cost stays unless it clearly loses.
    if (hasOpenPhaseCost && Step(scalePhaseCost, 2, -LeastGain) > 1 + LeastGain)
      Step(scalePhaseCost, 0.5, 0);

    const WeightScheme scheme = m_Best.regularizer->GetWeightScheme();
    const auto scaleAll = [](KSpaceChoices& choices, double factor)
    {
      for (double& weight : choices.weights)
        weight *= factor;
    };
    const auto scaleHigherOrders = [&](KSpaceChoices& choices, double factor)
    {
      for (std::size_t i = 0; i < choices.weights.size(); ++i)
        choices.weights[i] *= std::pow(factor, scheme.roles[i].order - 1);
    };
    Follow(scaleAll, 5);
    if (m_Best.weights.size() > 1)
      Follow(scaleHigherOrders, 1);
  }

  const KSpaceChoices& GetBest() const { return m_Best; }

private:
  double Try(const KSpaceChoices& choices)
  {
    m_Solver.maximumIterations = FurtherIterations;
    if (std::exchange(m_Tried, choices.regularizer) != choices.regularizer)
    {
      m_Fit.emplace(m_Held.term, *choices.regularizer, m_Unit, m_Solver);
      m_Fit->StartFromStill();
      m_Solver.maximumIterations = FirstIterations;
    }
    m_Fit->Solve(choices, m_Solver);
    return m_Held.Score(m_Fit->GetImage());
  }

  /** Changes the best choices by this factor if that gains this share. Returns the new score over the old. */
  template <typename Change>
  double Step(Change change, double factor, double gain)
  {
    KSpaceChoices next = m_Best;
    change(next, factor);
    const double score = Try(next);
    // A trial that goes on from the last also gains by the further iterations. Going back tells the two gains apart.
    if (next.regularizer == m_Best.regularizer && score < (1 - std::max(gain, 0.0)) * m_Least &&
        score > (1 - SteepGain) * m_Least)
      m_Least = (m_Least + Try(m_Best)) / 2;
    const double ratio = score / m_Least;
    if (ratio < 1 - gain)
    {
      m_Best = std::move(next);
      m_Least = score;
    }
    return ratio;
  }

  /** Halves weights, or else doubles them, up to so many times. */
  template <typename Change>
  void Follow(Change change, int steps)
  {
    const double ratio = Step(change, 0.5, LeastGain);
    const bool falls = ratio < 1 - LeastGain;
    // The score is convex, so doubling gains no more than halving has lost.
    if (!falls && !(ratio > 1 + LeastGainOfStronger))
      return;
    const double gain = falls ? LeastGain : LeastGainOfStronger;
    for (int step = falls ? 1 : 0; step < steps; ++step)
      if (!(Step(change, falls ? 0.5 : 2, gain) < 1 - gain))
        return;
  }

  const HeldOutSamples& m_Held;
  double m_Unit;
  SolverOptions m_Solver;
  KSpaceChoices m_Best;
  double m_Least = 0;
  RegularizerPointer m_Tried;
  std::optional<KSpaceFit> m_Fit;
};

} // namespace

KSpaceChoices SearchKSpaceChoices(const HeldOutSamples& held, KSpaceChoices guess, const OpenChoices& open, double unit,
                                  const SolverOptions& solver)
{
  if (open.phaseCost)
    guess.phaseCost = 2;
  Search search(held, std::move(guess), unit, solver);
  if (open.timeRatios)
    search.ChooseTimeRatios();
  search.ChooseRest(open.phaseCost);
  return search.GetBest();
}

} // namespace hotv::detail
