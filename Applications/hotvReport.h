#ifndef hotvReport_h
#define hotvReport_h

#include "hotvModelArguments.h"
#include "hotvSummary.h"

#include <utility>
#include <variant>

namespace hotv::app
{

/** What --report records of a run. */
struct Report
{
  std::string command;
  /** The subcommand's own settings. Empty texts and lists are null. */
  std::vector<std::pair<std::string, std::variant<std::string, bool, std::vector<double>, double, Index>>> settings;
  ModelArguments model;
  Summary summary;
  std::string ownSolver; ///< its name, if it is none of the shared algorithms
  Index nonFinite = 0;
  int threads = 1;
  double seconds = 0;

  std::string ToJSON() const;
};

} // namespace hotv::app

#endif
