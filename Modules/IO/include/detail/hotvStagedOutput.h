#ifndef hotvStagedOutput_h
#define hotvStagedOutput_h

#include <filesystem>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

namespace hotv::detail
{

/** A new hidden folder that disappears with its contents. */
class ScratchFolder
{
public:
  /** `output` is the name that an error gives. */
  ScratchFolder(const std::filesystem::path& parent, const std::filesystem::path& output);
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const std::filesystem::path& GetPath() const { return m_Path; }
  /** Leaves the folder where it is, for good. */
  void Keep();

private:
  std::filesystem::path m_Path;
};

/** For a process that is about to end on a signal: waits for a commit that is under way, removes all scratch folders,
 * and makes any further use of one wait for ever. Call it from an ordinary thread, not from a signal handler. */
void AbandonOutputs();

/** Files of one folder that are written elsewhere and take their names when all are complete. */
class StagedFiles
{
public:
  /** Refuses targets that cannot be written, are among `inputs`, or exist without `overwrite`. Creates nothing.
   * Targets appear in the order given, so a header should follow its data. */
  StagedFiles(std::vector<std::filesystem::path> targets, bool overwrite,
              const std::vector<std::filesystem::path>& inputs);

  /** Where to write a target. The file name is the final one, so a header can refer to its data. */
  std::filesystem::path Stage(const std::filesystem::path& target);
  /** If this fails, or `last` does, the old files are as they were. */
  void Commit(const std::function<void()>& last = {});

private:
  std::vector<std::filesystem::path> m_Targets;
  bool m_Overwrite;
  std::optional<ScratchFolder> m_Scratch;
};

/** The same for a folder full of files. */
class StagedFolder
{
public:
  /** What overwriting does to an entry of an existing folder. */
  enum class Entry
  {
    Replace, ///< an earlier output
    Keep,
    Conflict ///< not ours to delete, and not to be mixed with the new files
  };
  using Classifier = std::function<Entry(const std::filesystem::path&)>;

  /** An empty folder counts as absent. Creates nothing. */
  StagedFolder(std::filesystem::path target, bool overwrite, std::vector<std::filesystem::path> inputs,
               Classifier classify);

  /** The empty folder to write into. */
  std::filesystem::path Stage();

  /** A name for working data on the same disk, which is not committed. */
  std::filesystem::path GetScratchFile();

  void Commit();

private:
  struct Contents
  {
    std::vector<std::filesystem::path> replaced;
    bool anyKept = false;
  };
  Contents Inspect() const;
  bool CanRename(const Contents& contents) const;

  std::filesystem::path m_Name;
  std::filesystem::path m_Folder;
  bool m_Overwrite;
  std::vector<std::filesystem::path> m_Inputs;
  Classifier m_Classify;
  std::optional<ScratchFolder> m_Scratch;
};

/** Writes a small file whole or not at all. */
void WriteWholeFile(const std::filesystem::path& target, std::string_view content, bool overwrite);

} // namespace hotv::detail

#endif
