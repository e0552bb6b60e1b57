#include "detail/hotvCheckpoint.h"

#include "hotvTeam.h"

#include <utility>

namespace hotv::detail
{
namespace
{

thread_local const Checkpoint* current = nullptr;

} // namespace

Checkpoint::Checkpoint(std::function<void()> check) : m_Check(std::move(check)), m_Outer(std::exchange(current, this))
{
}

Checkpoint::~Checkpoint()
{
  current = m_Outer;
}

void Checkpoint::Pass()
{
  // The other threads of a team may be waiting for this one.
  if (current != nullptr && !IsInTeam())
    current->m_Check();
}

} // namespace hotv::detail
