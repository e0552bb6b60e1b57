#ifndef hotvTestFiles_h
#define hotvTestFiles_h

#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace hotv::test
{

/** A new empty folder that disappears with its contents. */
class TemporaryFolder
{
public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& GetPath() const { return m_Path; }

private:
  std::filesystem::path m_Path;
};

/** A fixture whose tests run in an empty folder of their own, so they can use plain file names. */
class InTemporaryFolder : public ::testing::Test
{
protected:
  InTemporaryFolder();
  ~InTemporaryFolder() override;

private:
  TemporaryFolder m_Folder;
  std::filesystem::path m_Previous;
};

std::string ReadFile(const std::filesystem::path& path);

/** Creates the folders on the way. */
void WriteFile(const std::filesystem::path& path, std::string_view content);

/** The names in a folder, hidden ones included, in order. */
std::vector<std::string> ListFolder(const std::filesystem::path& folder);

std::filesystem::path GetSourceFolder();
std::filesystem::path GetBuildFolder();

/** A file in Data/Input. */
std::string GetInputFile(std::string_view name);

/** A file or folder among the scanner data, which are not part of the repository and may be absent. They are in
 * $HOTV_REAL_DATA, or else in ../shared/data as seen from the source folder. */
std::string GetRealData(std::string_view name);

} // namespace hotv::test

/** Skips the test, visibly, unless the file or folder exists. */
#define HOTV_SKIP_UNLESS_EXISTS(path)                                                                                  \
  if (!std::filesystem::exists(path))                                                                                  \
  GTEST_SKIP() << (path) << " is absent"

#endif
