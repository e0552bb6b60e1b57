#include "detail/hotvMemoryBudget.h"

#include "detail/hotvMessages.h"
#include "detail/hotvSystemMemory.h"

namespace hotv::detail
{
namespace
{

/** For what is not counted: file buffers, the preview, threads, and the rounding to huge pages. */
constexpr Index Reserve = Index{20} << 20;

} // namespace

MemoryBudget::MemoryBudget(std::optional<Index> limit, std::string input)
    : m_Input(std::move(input)), m_IsGiven(limit.has_value()), m_Held(GetResidentMemory() + Reserve),
      m_Limit(limit ? *limit : GetResidentMemory() + GetAvailableMemory() / 10 * 9)
{
}

void MemoryBudget::Require(Index bytes) const
{
  if (bytes > GetLeft())
    Refuse(m_Input, Text("needs at least ", DescribeBytes(m_Held + bytes), " of memory, and ",
                         m_IsGiven ? "--max-memory allows " : "there are only ", m_Limit >> 20, " MiB"));
}

StreamingPlan MemoryBudget::Plan(const StreamingNeeds& needs) const
{
  Require(needs.GetLeastBytes());
  return PlanStreaming(needs, GetLeft()).value();
}

} // namespace hotv::detail
