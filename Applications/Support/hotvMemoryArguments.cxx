#include "hotvMemoryArguments.h"

#include "detail/hotvMessages.h"

#include <charconv>
#include <cmath>

namespace hotv::app
{

std::int64_t ParseMemorySize(const std::string& text)
{
  double number = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  std::string unit = detail::ToLowerCase(end);
  std::erase(unit, ' ');
  const std::size_t power = unit.empty() ? 0 : std::string_view("kmgt").find(unit[0]) + 1;
  const std::string rest = unit.substr(power > 0 ? 1 : 0);
  const double bytes = std::ldexp(number, 10 * static_cast<int>(power));
  if (!(bytes >= 1 && bytes < 0x1p62) || !(rest.empty() || rest == "b" || (power > 0 && rest == "ib")))
    throw UsageError("--max-memory: " + text + " is not a size such as 400M or 2G");
  return static_cast<std::int64_t>(bytes);
}

void AddMemoryOption(const Command& command, std::string& maxMemory)
{
  command.AddOption("--max-memory", "SIZE", maxMemory,
                    "The peak memory of the whole process, such as 400M or 2G (default: what is available)");
}

detail::MemoryBudget MakeBudget(const std::string& maxMemory, const std::string& input)
{
  return {maxMemory.empty() ? std::nullopt : std::optional(ParseMemorySize(maxMemory)), input};
}

} // namespace hotv::app
