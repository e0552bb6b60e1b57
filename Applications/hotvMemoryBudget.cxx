#include "hotvMemoryBudget.h"

#include "detail/hotvFilterSupport.h"
#include "detail/hotvMessages.h"
#include "hotvMemory.h"

namespace hotv::app
{
namespace
{

/** For what is not counted: file buffers, the preview, threads, and the rounding to huge pages. */
constexpr Index Reserve = Index{20} << 20;

} // namespace

MemoryBudget::MemoryBudget(const std::string& option, std::string input)
    : m_Input(std::move(input)), m_IsGiven(!option.empty()), m_Held(GetResidentMemory() + Reserve),
      m_Limit(m_IsGiven ? ParseMemorySize(option) : GetResidentMemory() + GetAvailableMemory() / 10 * 9)
{
}

void MemoryBudget::Require(Index bytes) const
{
  if (bytes > GetLeft())
    detail::Refuse(m_Input,
                   detail::Text("needs at least ", detail::DescribeBytes(m_Held + bytes), " of memory, and ",
                                m_IsGiven ? "--max-memory allows " : "there are only ", m_Limit >> 20, " MiB"));
}

StreamingPlan MemoryBudget::Plan(const StreamingNeeds& needs) const
{
  Require(needs.GetLeastBytes());
  return PlanStreaming(needs, GetLeft()).value();
}

} // namespace hotv::app
