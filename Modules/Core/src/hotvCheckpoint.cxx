#include "detail/hotvCheckpoint.h"

#include <utility>

#include <omp.h>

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
  if (current != nullptr && omp_in_parallel() == 0)
    current->m_Check();
}

} // namespace hotv::detail
