#include "hotvReplacement.h"

#include "detail/hotvMessages.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <climits>
#include <cstdio>

namespace hotv::detail
{

namespace fs = std::filesystem;

bool IsTaken(const fs::path& name)
{
  std::error_code error;
  return fs::exists(fs::symlink_status(name, error));
}

void InheritAccess(const fs::path& old, const fs::path& fresh)
{
  struct stat status = {};
  if (::stat(old.c_str(), &status) != 0)
    return;
  // Only root may give a file away. What the old group was allowed must not pass to another.
  const bool keepsGroup = ::chown(fresh.c_str(), status.st_uid, status.st_gid) == 0 ||
                          ::chown(fresh.c_str(), static_cast<uid_t>(-1), status.st_gid) == 0;
  const mode_t kept = (S_ISDIR(status.st_mode) ? 07777U : 0777U) & ~(keepsGroup ? 0U : S_IRWXG);
  ::chmod(fresh.c_str(), status.st_mode & kept);
  for (const char* list : {"system.posix_acl_access", "system.posix_acl_default"})
  {
    std::vector<char> entries(std::max<ssize_t>(0, ::getxattr(old.c_str(), list, nullptr, 0)));
    if (keepsGroup && !entries.empty() && ::getxattr(old.c_str(), list, entries.data(), entries.size()) > 0)
      ::setxattr(fresh.c_str(), list, entries.data(), entries.size(), 0);
  }
}

void Flush(const fs::path& path, const fs::path& output)
{
  // A folder may be writable and not readable, and some file systems have nothing to flush.
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return;
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  if (error != 0 && error != EINVAL && error != ENOTSUP)
    Refuse(output, "cannot be written: " + std::generic_category().message(error));
}

void Replacement::Retire(const fs::path& old)
{
  if (IsTaken(old))
    Move(old, m_Shelf / ("old-" + old.filename().string()).substr(0, NAME_MAX));
}

void Replacement::Run(const std::function<void()>& last, const std::function<void()>& keepShelf) const
{
  std::size_t done = 0;
  try
  {
    for (; done < m_Moves.size(); ++done)
      if (std::rename(m_Moves[done].first.c_str(), m_Moves[done].second.c_str()) != 0)
        RefuseWithSystemError(m_Output, "cannot be written");
    if (last)
      last();
  }
  catch (...)
  {
    while (done-- > 0)
      if (std::rename(m_Moves[done].second.c_str(), m_Moves[done].first.c_str()) != 0)
      {
        keepShelf();
        Refuse(m_Output, "cannot be written, and the earlier output cannot be put back; it is in " + m_Shelf.string());
      }
    throw;
  }
}

} // namespace hotv::detail
