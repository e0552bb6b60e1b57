#ifndef hotvCheckpoint_h
#define hotvCheckpoint_h

#include <functional>

namespace hotv::detail
{

/** While it lives, `check` is called before each parallel loop that this thread starts. By throwing, it abandons the
 * work of any model at any stage. */
class Checkpoint
{
public:
  explicit Checkpoint(std::function<void()> check);
  Checkpoint(const Checkpoint&) = delete;
  Checkpoint& operator=(const Checkpoint&) = delete;
  ~Checkpoint();

  /** Calls this thread's check, if it has one. For long work that starts no parallel loop. */
  static void Pass();

private:
  std::function<void()> m_Check;
  const Checkpoint* m_Outer;
};

} // namespace hotv::detail

#endif
