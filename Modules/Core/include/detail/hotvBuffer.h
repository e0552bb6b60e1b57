#ifndef hotvBuffer_h
#define hotvBuffer_h

#include "hotvGrid.h"

#include <cstddef>

namespace hotv::detail
{

/** Asks for huge pages for memory that is about to be filled, if the system has them. First touching small pages would
 * cost as much as several iterations. */
void PreferHugePages(void* memory, std::size_t bytes);

/** Floats that start as zero, aligned to a cache line. Large buffers come straight from the system, in huge pages. */
class Buffer
{
public:
  /** This many zeros follow the end, so that a last partial vector can be loaded whole. */
  static constexpr Index Slack = 16;

  Buffer() = default;
  explicit Buffer(Index count);
  Buffer(const Buffer& other);
  Buffer(Buffer&& other) noexcept;
  Buffer& operator=(Buffer other) noexcept;
  ~Buffer();

  float* data() { return m_Data; }
  const float* data() const { return m_Data; }
  Index size() const { return m_Count; }

private:
  float* m_Data = nullptr;
  Index m_Count = 0;
};

} // namespace hotv::detail

#endif
