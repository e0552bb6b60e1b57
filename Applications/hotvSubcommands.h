#ifndef hotvSubcommands_h
#define hotvSubcommands_h

#include "Support/hotvCommand.h"

namespace hotv::app
{

/** In the order of the help. */
std::vector<Subcommand> GetSubcommands(bool withLeftOut = false);

} // namespace hotv::app

#endif
