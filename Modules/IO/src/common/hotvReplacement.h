#ifndef hotvReplacement_h
#define hotvReplacement_h

#include <filesystem>
#include <functional>
#include <vector>

namespace hotv::detail
{

/** Whether the name is taken, even by a link that leads nowhere. */
bool IsTaken(const std::filesystem::path& name);

/** Gives a new file or folder the mode, the group and the access list of the one that it replaces, if there is one. */
void InheritAccess(const std::filesystem::path& old, const std::filesystem::path& fresh);

/** Returns when the content of a file, or the names in a folder, have reached the disk. Errors name `output`. */
void Flush(const std::filesystem::path& path, const std::filesystem::path& output);

/** Renames that take effect together or not at all. Errors name `output`. */
class Replacement
{
public:
  /** `shelf` is a folder on the same disk, which its owner removes with all that it holds. */
  Replacement(std::filesystem::path shelf, std::filesystem::path output)
      : m_Shelf(std::move(shelf)), m_Output(std::move(output))
  {
  }

  /** Takes an old file or folder away. */
  void Retire(const std::filesystem::path& old);
  void Move(const std::filesystem::path& from, const std::filesystem::path& to) { m_Moves.emplace_back(from, to); }

  /** Does the renames in order, and then `last`. On a failure it undoes them. If even that fails, it calls `keepShelf`
   * and says where the old files are. */
  void Run(const std::function<void()>& last, const std::function<void()>& keepShelf) const;

private:
  std::filesystem::path m_Shelf;
  std::filesystem::path m_Output;
  std::vector<std::pair<std::filesystem::path, std::filesystem::path>> m_Moves;
};

} // namespace hotv::detail

#endif
