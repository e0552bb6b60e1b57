#ifndef hotvMemoryArguments_h
#define hotvMemoryArguments_h

#include "detail/hotvMemoryBudget.h"
#include "hotvCommand.h"

#include <string>

namespace hotv::app
{

/** "400M", "1.5G", "2GiB" or a number of bytes; the units are powers of 1024. Throws UsageError. */
std::int64_t ParseMemorySize(const std::string& text);

void AddMemoryOption(const Command& command, std::string& maxMemory);

/** `maxMemory` is the value of that option, or empty. Refusals name `input`. */
detail::MemoryBudget MakeBudget(const std::string& maxMemory, const std::string& input);

} // namespace hotv::app

#endif
