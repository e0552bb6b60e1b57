#include "detail/hotvStagedOutput.h"

#include "detail/hotvMemoryFiles.h"
#include "detail/hotvMessages.h"
#include "hotvByteStreams.h"
#include "hotvError.h"
#include "hotvReplacement.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <set>

namespace hotv::detail
{
namespace
{

namespace fs = std::filesystem;

/** Device and inode, which tell files apart whatever links lead to them. */
using FileIdentity = std::pair<dev_t, ino_t>;

std::optional<FileIdentity> Identify(const fs::path& path)
{
  struct stat status = {};
  return ::stat(path.c_str(), &status) == 0 ? std::optional(FileIdentity(status.st_dev, status.st_ino)) : std::nullopt;
}

std::set<std::optional<FileIdentity>> IdentifyAll(const std::vector<fs::path>& paths)
{
  std::set<std::optional<FileIdentity>> identities;
  for (const fs::path& path : paths)
    identities.insert(Identify(path));
  identities.erase(std::nullopt);
  return identities;
}

fs::path GetFolder(const fs::path& path)
{
  return path.has_parent_path() ? path.parent_path() : ".";
}

bool IsWritable(const fs::path& folder)
{
  return ::access((folder / ".").c_str(), W_OK | X_OK) == 0;
}

/** A folder bound from the same disk, as containers do, shows in no device number. */
bool IsMountPoint([[maybe_unused]] const fs::path& folder)
{
#ifdef STATX_ATTR_MOUNT_ROOT
  struct statx status = {};
  return ::statx(AT_FDCWD, folder.c_str(), 0, 0, &status) == 0 && (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
#else
  return false;
#endif
}

void RequireWritable(const fs::path& folder, const fs::path& output)
{
  if (output.empty())
    throw Error("the name of the output is empty");
  if (!IsWritable(folder))
    RefuseWithSystemError(output, "cannot be written");
}

void RequireReplaceable(const fs::path& target, bool overwrite)
{
  std::error_code error;
  const fs::file_status status = fs::status(target, error);
  if (!fs::status_known(status))
    Refuse(target, "cannot be written: " + error.message());
  if (fs::exists(status) && !fs::is_regular_file(status))
    Refuse(target, "exists and is not a regular file");
  if (IsTaken(target) && !overwrite)
    Refuse(target, "already exists; --force replaces it");
}

/** The scratch folders of the process. Whoever makes, commits or removes one holds the lock. */
struct Registry
{
  std::recursive_mutex lock;
  std::set<fs::path> folders;
};

Registry& GetRegistry()
{
  static Registry& registry = *new Registry; // never destroyed, since a signal may come while the process exits
  return registry;
}

/** Exchanges two folders in one step, where the system can. */
bool Exchange([[maybe_unused]] const fs::path& a, [[maybe_unused]] const fs::path& b)
{
#ifdef RENAME_EXCHANGE
  return ::renameat2(AT_FDCWD, a.c_str(), AT_FDCWD, b.c_str(), RENAME_EXCHANGE) == 0;
#else
  return false;
#endif
}

} // namespace

void AbandonOutputs()
{
  GetRegistry().lock.lock();
  for (const fs::path& folder : GetRegistry().folders)
  {
    // Under another name, no thread can add to it.
    const fs::path doomed = fs::path(folder).concat("-abandoned");
    std::error_code error;
    fs::rename(folder, doomed, error);
    fs::remove_all(error ? folder : doomed, error);
  }
}

ScratchFolder::ScratchFolder(const fs::path& parent, const fs::path& output)
{
  const std::scoped_lock lock(GetRegistry().lock);
  std::string name = (parent / ".hotv-XXXXXX").string();
  if (::mkdtemp(name.data()) == nullptr)
    RefuseWithSystemError(output, "cannot be written");
  m_Path = name;
  GetRegistry().folders.insert(m_Path);
}

ScratchFolder::~ScratchFolder()
{
  const std::scoped_lock lock(GetRegistry().lock);
  if (std::error_code ignored; GetRegistry().folders.erase(m_Path) > 0)
    fs::remove_all(m_Path, ignored);
}

void ScratchFolder::Keep()
{
  const std::scoped_lock lock(GetRegistry().lock);
  GetRegistry().folders.erase(m_Path);
}

StagedFiles::StagedFiles(std::vector<fs::path> targets, bool overwrite, const std::vector<fs::path>& inputs)
    : m_Targets(std::move(targets)), m_Overwrite(overwrite)
{
  RequireWritable(GetFolder(m_Targets.back()), m_Targets.back());
  const auto inputIdentities = IdentifyAll(inputs);
  for (auto target = m_Targets.rbegin(); target != m_Targets.rend(); ++target)
  {
    if (inputIdentities.contains(Identify(*target)))
      Refuse(*target, "is an input, which is never overwritten");
    RequireReplaceable(*target, m_Overwrite);
  }
}

fs::path StagedFiles::Stage(const fs::path& target)
{
  const ScratchFolder& scratch = m_Scratch ? *m_Scratch : m_Scratch.emplace(GetFolder(target), target);
  return scratch.GetPath() / target.filename();
}

void StagedFiles::Commit(const std::function<void()>& last)
{
  for (const fs::path& target : m_Targets)
  {
    Flush(Stage(target), target);
    InheritAccess(target, Stage(target));
  }
  const std::scoped_lock lock(GetRegistry().lock);
  Replacement replacement(Stage(m_Targets.back()).parent_path(), m_Targets.back());
  // One file replaces another in one step. Of several, an old header must never describe new data, so it goes first.
  for (auto target = m_Targets.rbegin(); target != m_Targets.rend(); ++target)
  {
    RequireReplaceable(*target, m_Overwrite);
    if (m_Targets.size() > 1 || last)
      replacement.Retire(*target);
  }
  for (const fs::path& target : m_Targets)
    replacement.Move(Stage(target), target);
  replacement.Run(last, [&] { m_Scratch->Keep(); });
  m_Scratch.reset();
  Flush(GetFolder(m_Targets.back()), m_Targets.back());
}

StagedFolder::StagedFolder(fs::path target, bool overwrite, std::vector<fs::path> inputs, Classifier classify)
    : m_Name(std::move(target)), m_Overwrite(overwrite), m_Inputs(std::move(inputs)), m_Classify(std::move(classify))
{
  const fs::path folder = m_Name.has_filename() ? m_Name : m_Name.parent_path();
  RequireWritable(Identify(folder) ? folder : GetFolder(folder), m_Name);
  if (IsTaken(folder) && !Identify(folder))
    Refuse(m_Name, "is a link that leads nowhere");
  m_Folder = fs::weakly_canonical(fs::absolute(folder));
  Inspect();
}

StagedFolder::Contents StagedFolder::Inspect() const
{
  Contents contents;
  if (!fs::exists(m_Folder))
    return contents;
  const auto inputIdentities = IdentifyAll(m_Inputs);
  for (const fs::path& entry : fs::directory_iterator(m_Folder))
  {
    if (entry.filename().string().starts_with('.'))
    {
      contents.anyKept = true;
      continue;
    }
    if (inputIdentities.contains(Identify(entry)) && m_Classify(entry) != Entry::Keep)
      Refuse(m_Name, "holds the input, which is never overwritten");
    if (!m_Overwrite)
      Refuse(m_Name, "already exists and is not empty; --force replaces an earlier output");
    switch (m_Classify(entry))
    {
    case Entry::Replace:
      contents.replaced.push_back(entry);
      break;
    case Entry::Keep:
      contents.anyKept = true;
      break;
    case Entry::Conflict:
      Refuse(m_Name, Text("holds ", entry.filename().string(), ", which hotv did not write; choose another folder"));
    }
  }
  return contents;
}

bool StagedFolder::CanRename(const Contents& contents) const
{
  const auto folder = Identify(m_Folder);
  const auto parent = Identify(m_Folder.parent_path());
  // A mount point cannot be renamed, and a shell that stands in the folder would be left in a deleted one.
  return !folder || (!contents.anyKept && parent && parent->first == folder->first && folder != Identify(".") &&
                     IsWritable(m_Folder.parent_path()) && !IsMountPoint(m_Folder));
}

fs::path StagedFolder::Stage()
{
  if (m_Scratch)
    return m_Scratch->GetPath() / "new";
  fs::path staged =
      m_Scratch.emplace(CanRename(Inspect()) ? m_Folder.parent_path() : m_Folder, m_Name).GetPath() / "new";
  fs::create_directory(staged);
  // Now, so that the files get the group and the access list that the folder hands down.
  InheritAccess(m_Folder, staged);
  return staged;
}

fs::path StagedFolder::GetScratchFile()
{
  return Stage().replace_filename("scratch");
}

void StagedFolder::Commit()
{
  const fs::path staged = Stage();
  const Contents contents = Inspect();
  const std::vector<fs::path> files(fs::directory_iterator(staged), {});
  for (const fs::path& file : files)
  {
    Flush(file, m_Name);
    const fs::path same = m_Folder / file.filename();
    if (!contents.replaced.empty())
      InheritAccess(IsTaken(same) ? same : contents.replaced.front(), file);
  }
  Flush(staged, m_Name);

  const std::scoped_lock lock(GetRegistry().lock);
  Replacement replacement(staged.parent_path(), m_Name);
  const bool swaps = CanRename(Inspect());
  if (!swaps)
  {
    for (const fs::path& file : contents.replaced)
      replacement.Retire(file);
    for (const fs::path& file : files)
      replacement.Move(file, m_Folder / file.filename());
  }
  else if (!Exchange(staged, m_Folder))
  {
    replacement.Retire(m_Folder);
    replacement.Move(staged, m_Folder);
  }
  replacement.Run({}, [&] { m_Scratch->Keep(); });
  m_Scratch.reset();
  Flush(swaps ? m_Folder.parent_path() : m_Folder, m_Name);
}

void WriteWholeFile(const fs::path& target, std::string_view content, bool overwrite)
{
  if (MemoryFiles* memory = MemoryFiles::Find(target))
  {
    memory->texts[target] = content;
    return;
  }
  StagedFiles staged({target}, overwrite, {});
  ByteWriter writer(staged.Stage(target), target, false);
  writer.Write(content.data(), content.size());
  writer.Close();
  staged.Commit();
}

} // namespace hotv::detail
