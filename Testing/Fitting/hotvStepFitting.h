#ifndef hotvStepFitting_h
#define hotvStepFitting_h

#include "hotvStepCases.h"

namespace hotv::fitting
{

/** Geometric means over some cases. */
struct StepScore
{
  double iterations = 0;
  /** The true distance from the minimiser at the stop, in tolerances. */
  double distance = 0;

  /** The iterations that would have reached the wanted distance, so that stopping early gains nothing. */
  double GetCost() const;
};

/** Cases of one kind, each with its automatic weights and its minimiser. */
class StepBench
{
public:
  /** The stopping rule aims at this share of the tolerance. */
  static constexpr double WantedDistance = 0.5;

  StepBench(detail::ProblemKind kind, const std::vector<StepCase>& cases);

  StepScore Measure(const detail::StepConstants& constants) const;

  /** Lowers the cost along one constant at a time, in so many rounds of ever finer steps. Then sets the pace for the
   * wanted distance. A constant that is zero stays so, since that stands for another rule. */
  detail::StepConstants Fit(detail::StepConstants constants, int rounds) const;

private:
  struct Solved
  {
    StepCase run;
    ModelOptions options;
    Field minimizer;
  };

  detail::ProblemKind m_Kind;
  std::vector<Solved> m_Cases;
};

/** The members of StepConstants, in their order. */
inline constexpr std::pair<const char*, double detail::StepConstants::*> StepMembers[] = {
    {"firstTravel", &detail::StepConstants::firstTravel},
    {"firstAuxiliary", &detail::StepConstants::firstAuxiliary},
    {"firstTerm", &detail::StepConstants::firstTerm},
    {"imageBias", &detail::StepConstants::imageBias},
    {"auxiliaryBias", &detail::StepConstants::auxiliaryBias},
    {"termBias", &detail::StepConstants::termBias},
    {"responsiveness", &detail::StepConstants::responsiveness},
    {"pace", &detail::StepConstants::pace},
    {"schedule", &detail::StepConstants::schedule}};

} // namespace hotv::fitting

#endif
