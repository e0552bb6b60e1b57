#include "hotvStepFitting.h"

#include "detail/hotvProblem.h"
#include "detail/hotvSweep.h"
#include "hotvError.h"

#include <algorithm>
#include <cmath>

namespace hotv::fitting
{

namespace
{

using namespace detail;

/** The minimiser is solved for to this share of the usual tolerance. */
constexpr double ReferencePrecision = 0.02;
/** A smaller gain may be the luck of where a solver happened to look. */
constexpr double LeastGain = 0.02;

/** What the last solve of a run left. */
struct Outcome
{
  Field image;
  Mask active;
  double scale = 0;   ///< the norm of an error of one unit in every value that counts
  int iterations = 0; ///< of all solves
};

Outcome Solve(const StepCase& run, const ModelOptions& options, ProblemKind kind, const StepConstants& constants)
{
  Outcome outcome;
  const auto keep = [&](const Problem& problem, const Sweep& sweep, int iterations)
  {
    sweep.GetImage(outcome.image = Field(problem.grid, problem.components));
    outcome.active = problem.active != nullptr ? *problem.active : Mask();
    outcome.scale = problem.unit * std::sqrt(static_cast<double>(problem.activeVoxels * problem.components));
    outcome.iterations += iterations;
  };
  const StepTrial trial(kind, constants, keep);
  run(options);
  if (outcome.iterations == 0)
    throw Error("a case solved no problem of its kind; an image needs noise");
  return outcome;
}

double GetDistance(const Outcome& outcome, const Field& minimizer)
{
  double sum = 0;
  for (int c = 0; c < minimizer.GetNumberOfComponents(); ++c)
    for (Index i = 0; i < minimizer.GetGrid().GetNumberOfVoxels(); ++i)
      if (outcome.active.empty() || outcome.active[i] != 0)
        sum += std::pow(outcome.image.GetComponent(c)[i] - minimizer.GetComponent(c)[i], 2);
  return std::sqrt(sum) / outcome.scale;
}

} // namespace

double StepScore::GetCost() const
{
  return iterations * std::pow(distance / StepBench::WantedDistance, 1 / fitted::ConvergenceOrder);
}

StepBench::StepBench(ProblemKind kind, const std::vector<StepCase>& cases) : m_Kind(kind)
{
  for (const StepCase& run : cases)
  {
    ModelOptions options;
    options.weights = run(options).weights;
    ModelOptions precise = options;
    precise.solver.tolerance *= ReferencePrecision;
    precise.solver.maximumIterations *= 4;
    m_Cases.push_back({run, options, Solve(run, precise, kind, GetStepConstants(kind)).image});
  }
}

StepScore StepBench::Measure(const StepConstants& constants) const
{
  StepScore score{1, 1};
  const double share = 1 / static_cast<double>(m_Cases.size());
  for (const auto& [run, options, minimizer] : m_Cases)
  {
    const Outcome outcome = Solve(run, options, m_Kind, constants);
    score.iterations *= std::pow(outcome.iterations, share);
    score.distance *= std::pow(GetDistance(outcome, minimizer) / options.solver.tolerance, share);
  }
  return score;
}

StepConstants StepBench::Fit(StepConstants constants, int rounds) const
{
  double least = Measure(constants).GetCost();
  const auto improves = [&](double StepConstants::*member, double factor)
  {
    StepConstants tried = constants;
    tried.*member *= factor;
    const double cost = tried.responsiveness <= 1 ? Measure(tried).GetCost() : least;
    if (!(cost < (1 - LeastGain) * least))
      return false;
    least = cost;
    constants = tried;
    return true;
  };
  for (int round = 1; round <= rounds; ++round)
    for (const auto& [name, member] : StepMembers)
      for (const double factor : {std::exp2(1.0 / round), std::exp2(-1.0 / round)})
        while (member != &StepConstants::pace && constants.*member > 0 && improves(member, factor))
          continue;
  // The gap has a say in the stop too, so the distance follows the pace only in part.
  for (int round = 0; round < rounds; ++round)
    constants.pace *= std::clamp(Measure(constants).distance / WantedDistance, 0.7, 1.4);
  return constants;
}

} // namespace hotv::fitting
