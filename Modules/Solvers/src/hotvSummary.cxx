#include "hotvSummary.h"

#include <ostream>
#include <sstream>

namespace hotv
{

namespace
{

void PrintChoices(std::ostream& line, double noiseLevel, const std::vector<double>& weights)
{
  if (noiseLevel > 0)
    line << "noise " << noiseLevel << ", ";
  line << (weights.size() == 1 ? "weight " : "weights ");
  for (std::size_t i = 0; i < weights.size(); ++i)
    line << (i > 0 ? "," : "") << weights[i];
}

} // namespace

std::string ToString(StopReason reason)
{
  switch (reason)
  {
  case StopReason::NothingToDo:
    return "nothing-to-do";
  case StopReason::Converged:
    return "converged";
  case StopReason::IterationLimit:
    return "iteration-limit";
  case StopReason::Finished:
    return "finished";
  case StopReason::NotRun:
    break;
  }
  return "not-run";
}

std::ostream& operator<<(std::ostream& stream, const Summary& summary)
{
  if (summary.stopReason == StopReason::NotRun)
    return stream << "not run";
  if (summary.stopReason == StopReason::NothingToDo)
    return stream << "no noise found, image left as it is";

  std::ostringstream line;
  line.precision(3);
  if (summary.channels.empty())
    PrintChoices(line, summary.noiseLevel, summary.weights);
  for (std::size_t c = 0; c < summary.channels.size(); ++c)
  {
    line << (c > 0 ? "; " : "") << "channel " << c + 1 << ' ';
    PrintChoices(line, summary.channels[c].noiseLevel, summary.channels[c].weights);
  }
  if (summary.timeCost > 0)
    line << ", cost of time " << summary.timeCost;

  line << (summary.stopReason == StopReason::Converged  ? ", converged in "
           : summary.stopReason == StopReason::Finished ? ", "
                                                        : ", stopped after ")
       << summary.iterations << (summary.iterations == 1 ? " iteration" : " iterations");
  return stream << line.str() << (summary.isRefined ? ", refined" : "");
}

} // namespace hotv
