#include "detail/hotvBuffer.h"

#include <algorithm>
#include <memory>
#include <new>
#include <utility>

#include <sys/mman.h>

namespace hotv::detail
{
namespace
{

constexpr std::align_val_t CacheLine{64};

std::size_t Bytes(Index count)
{
  return static_cast<std::size_t>(count + Buffer::Slack) * sizeof(float);
}

bool IsMapped([[maybe_unused]] Index count)
{
#ifdef __SANITIZE_ADDRESS__
  return false; // the sanitizer guards only what comes from the heap
#else
  return Bytes(count) >= (std::size_t{1} << 20);
#endif
}

} // namespace

void PreferHugePages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  constexpr std::size_t hugePage = std::size_t{2} << 20;
  if (std::align(hugePage, hugePage, memory, bytes) != nullptr)
    madvise(memory, bytes / hugePage * hugePage, MADV_HUGEPAGE);
#endif
}

Buffer::Buffer(Index count) : m_Count(count)
{
  if (IsMapped(count))
  {
    void* memory = mmap(nullptr, Bytes(count), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
      throw std::bad_alloc();
    PreferHugePages(memory, Bytes(count));
    m_Data = static_cast<float*>(memory);
  }
  else
  {
    m_Data = static_cast<float*>(::operator new(Bytes(count), CacheLine));
    std::fill_n(m_Data, count + Slack, 0.0F);
  }
}

Buffer::Buffer(const Buffer& other) : Buffer(other.m_Count)
{
  std::copy_n(other.m_Data, m_Count, m_Data);
}

Buffer::Buffer(Buffer&& other) noexcept
    : m_Data(std::exchange(other.m_Data, nullptr)), m_Count(std::exchange(other.m_Count, 0))
{
}

Buffer& Buffer::operator=(Buffer other) noexcept
{
  std::swap(m_Data, other.m_Data);
  std::swap(m_Count, other.m_Count);
  return *this;
}

Buffer::~Buffer()
{
  if (IsMapped(m_Count))
    munmap(m_Data, Bytes(m_Count));
  else
    ::operator delete(m_Data, CacheLine);
}

} // namespace hotv::detail
