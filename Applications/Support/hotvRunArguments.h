#ifndef hotvRunArguments_h
#define hotvRunArguments_h

#include "hotvFileArguments.h"
#include "hotvModelArguments.h"

namespace hotv::app
{

/** What the call of any subcommand with a model says. A subcommand derives from it to add its own. */
struct RunArguments
{
  std::string input;
  std::string output;
  FileArguments files;
  ModelArguments model;
  std::string fourthAxis;
  bool isDry = false;
};

/** --fourth-axis, --slice-wise, --resample, --output-type and --series. */
Option AddImageOptions(const Command& command, RunArguments& arguments, const std::string& verb);

/** For filters that can state their plan. */
Option AddDryRunOption(const Command& command, RunArguments& arguments);

/** With a slash at its end. Throws UsageError for an empty name. */
std::string ToFolderName(const std::string& name);

} // namespace hotv::app

#endif
