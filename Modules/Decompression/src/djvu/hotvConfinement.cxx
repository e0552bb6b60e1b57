#include "hotvConfinement.h"

#include "hotvError.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <fstream>
#include <new>
#include <system_error>

namespace hotv::detail
{

namespace
{

enum Outcome : std::uint8_t
{
  Unknown,
  Done,
  Refused
};

/** Until all is moved, or the other end is closed. Returns the number of bytes. */
template <typename TMove, typename TByte>
std::size_t Transfer(TMove move, int pipe, TByte* bytes, std::size_t count)
{
  std::size_t done = 0;
  while (done < count)
    if (const ssize_t moved = move(pipe, bytes + done, count - done); moved > 0)
      done += moved;
    else if (moved == 0 || errno != EINTR)
      break;
  return done;
}

/** The private writable memory of the process, which is what its limit counts. */
rlim_t GetDataBytes()
{
  std::ifstream status("/proc/self/statm");
  rlim_t pages = 0;
  for (int field = 0; field < 6; ++field)
    status >> pages;
  return pages * ::sysconf(_SC_PAGESIZE);
}

[[noreturn]] void BeChild(rlim_t bytes, const std::function<std::vector<std::uint8_t>()>& work, int pipe)
{
  // It prints nothing, leaves no core file, and ends with its parent.
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  ::prctl(PR_SET_DUMPABLE, 0);
  ::close(STDERR_FILENO);
  rlimit limit = {};
  ::getrlimit(RLIMIT_DATA, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, bytes);
  ::setrlimit(RLIMIT_DATA, &limit);
  std::set_new_handler([] { ::_exit(1); });
  const auto send = [&](Outcome outcome, const void* content, std::size_t count)
  {
    Transfer(::write, pipe, &outcome, 1);
    Transfer(::write, pipe, static_cast<const char*>(content), count);
  };
  try
  {
    const std::vector<std::uint8_t> result = work();
    send(Done, result.data(), result.size());
  }
  catch (const Error& error)
  {
    send(Refused, error.what(), std::strlen(error.what()));
  }
  catch (...)
  {
    ::_exit(1);
  }
  ::_exit(0);
}

} // namespace

bool RunConfined(Index memory, const std::function<std::vector<std::uint8_t>()>& work, std::span<std::uint8_t> result)
{
  const rlim_t held = GetDataBytes();
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0)
    throw Error("cannot be decoded: " + std::generic_category().message(errno));
  const pid_t child = ::fork();
  if (child == 0)
    BeChild(held > 0 ? held + memory : RLIM_INFINITY, work, ends[1]);
  const int failure = child < 0 ? errno : 0;
  ::close(ends[1]);

  Outcome outcome{};
  std::array<char, 1024> rest{};
  Transfer(::read, ends[0], &outcome, 1);
  const bool isWhole = outcome == Done && Transfer(::read, ends[0], result.data(), result.size()) == result.size();
  const std::string said(rest.data(), Transfer(::read, ends[0], rest.data(), rest.size()));
  ::close(ends[0]);
  if (child < 0)
    throw Error("cannot be decoded: " + std::generic_category().message(failure));
  if (said.size() == rest.size())
    ::kill(child, SIGKILL);
  while (::waitpid(child, nullptr, 0) < 0 && errno == EINTR)
    ;
  if (outcome == Refused)
    throw Error(said);
  return isWhole && said.empty();
}

} // namespace hotv::detail
