#ifndef hotvReport_h
#define hotvReport_h

#include "hotvModelArguments.h"
#include "hotvSummary.h"

#include <utility>

namespace hotv::app
{

/** What --report records of a run. */
struct Report
{
  std::string command;
  /** The subcommand's own settings, its input and output first. Empty values are null. */
  std::vector<std::pair<std::string, std::string>> settings;
  ModelArguments model;
  Summary summary;
  int threads = 1;
  double seconds = 0;

  std::string ToJSON() const;
};

} // namespace hotv::app

#endif
