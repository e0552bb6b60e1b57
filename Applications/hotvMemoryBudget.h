#ifndef hotvMemoryBudget_h
#define hotvMemoryBudget_h

#include "hotvStreamingPlan.h"

#include <string>

namespace hotv::app
{

/** The memory that the process may have, and what is left of it beside what it holds now. */
class MemoryBudget
{
public:
  /** `option` is the value of --max-memory, or empty. Refusals name `input`. */
  MemoryBudget(const std::string& option, std::string input);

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

} // namespace hotv::app

#endif
