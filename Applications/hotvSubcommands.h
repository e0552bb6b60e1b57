#ifndef hotvSubcommands_h
#define hotvSubcommands_h

#include "hotvCommand.h"

namespace hotv::app
{

/** In the order of the help. */
std::vector<Subcommand> GetSubcommands();

} // namespace hotv::app

#endif
