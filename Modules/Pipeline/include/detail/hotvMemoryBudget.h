#ifndef hotvMemoryBudget_h
#define hotvMemoryBudget_h

#include "detail/hotvStreamingPlan.h"

#include <string>

namespace hotv::detail
{

/** The memory that the process may have, and what is left of it beside what it holds now. */
class MemoryBudget
{
public:
  /** Without a limit in bytes, it is what the machine has available. Refusals name `input`. */
  MemoryBudget(std::optional<Index> limit, std::string input);

  Index GetLeft() const { return m_Limit - m_Held; }

  /** Refuses unless this much is left. */
  void Require(Index bytes) const;

  /** Refuses if there is no plan. */
  StreamingPlan Plan(const StreamingNeeds& needs) const;

private:
  std::string m_Input;
  bool m_IsGiven;
  Index m_Held;
  Index m_Limit;
};

} // namespace hotv::detail

#endif
