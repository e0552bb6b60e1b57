#ifndef hotvReport_h
#define hotvReport_h

#include "hotvModelArguments.h"
#include "hotvSummary.h"

#include <utility>
#include <variant>

namespace hotv::app
{

/** What --report records of a run, beside the shared options. */
struct Report
{
  /** Empty texts and lists are null. */
  using Entries =
      std::vector<std::pair<std::string, std::variant<std::string, bool, std::vector<double>, double, Index>>>;

  std::string command;
  Entries entries = {}; ///< the subcommand's own
  Summary summary = {};
  std::string ownSolver = {}; ///< its name, if it is none of the shared algorithms
  Index nonFinite = 0;
  double seconds = 0;

  std::string ToJSON(const ModelArguments& model) const;
};

} // namespace hotv::app

#endif
