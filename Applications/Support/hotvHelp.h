#ifndef hotvHelp_h
#define hotvHelp_h

#include "hotvCommand.h"

// The text of --help and --help-all. CLI11's own has another layout in each of its versions, and no short form.

namespace hotv::app
{

/** The list of the subcommands that this build has. */
std::string GetProgramHelp(const std::vector<Subcommand>& subcommands);

/** With the options that most people need, or with all of them under their headings. */
std::string GetHelp(const Subcommand& subcommand, bool showsAll);

} // namespace hotv::app

#endif
