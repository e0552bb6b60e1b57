#ifndef hotvManualWriters_h
#define hotvManualWriters_h

#include "Support/hotvCommand.h"

namespace hotv::app
{

/** hotv(1), in roff. */
void WriteManualPage(std::ostream& page, const std::vector<Subcommand>& subcommands);

/** A script for bash, which needs no other. */
void WriteCompletion(std::ostream& script, const std::vector<Subcommand>& subcommands);

} // namespace hotv::app

#endif
