#include "hotvTestFiles.h"

#include "hotvBaselineStore.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace hotv::test
{

namespace fs = std::filesystem;

namespace
{

[[maybe_unused]] const bool hasOwnBaselines = []
{
  BaselineStore::GetDefault().baselines = GetSourceFolder() / "Data" / "Baseline";
  BaselineStore::GetDefault().failures = GetBuildFolder() / "baseline-failures";
  return true;
}();

} // namespace

TemporaryFolder::TemporaryFolder()
{
  std::string name = fs::absolute(fs::temp_directory_path() / "hotv-test-XXXXXX").string();
  if (::mkdtemp(name.data()) == nullptr)
    throw std::system_error(errno, std::generic_category(), name);
  m_Path = name;
}

TemporaryFolder::~TemporaryFolder()
{
  std::error_code ignored;
  fs::remove_all(m_Path, ignored);
}

InTemporaryFolder::InTemporaryFolder() : m_Previous(fs::current_path())
{
  fs::current_path(m_Folder.GetPath());
}

InTemporaryFolder::~InTemporaryFolder()
{
  std::error_code ignored;
  fs::current_path(m_Previous, ignored);
}

std::string ReadFile(const fs::path& path)
{
  const std::ifstream file(path, std::ios::binary);
  if (!file)
    throw std::runtime_error(path.string() + " cannot be read");
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

void WriteFile(const fs::path& path, std::string_view content)
{
  fs::create_directories(fs::absolute(path).parent_path());
  if (!(std::ofstream(path, std::ios::binary) << content << std::flush))
    throw std::runtime_error(path.string() + " cannot be written");
}

std::vector<std::string> ListFolder(const fs::path& folder)
{
  std::vector<std::string> names;
  for (const fs::path& entry : fs::directory_iterator(folder))
    names.push_back(entry.filename().string());
  std::ranges::sort(names);
  return names;
}

fs::path GetSourceFolder()
{
  return HOTV_SOURCE_DIR;
}

fs::path GetBuildFolder()
{
  return HOTV_BINARY_DIR;
}

std::string GetInputFile(std::string_view name)
{
  return GetSourceFolder() / "Data" / "Input" / name;
}

std::string GetRealData(std::string_view name)
{
  const char* chosen = std::getenv("HOTV_REAL_DATA");
  return (chosen != nullptr ? fs::path(chosen) : GetSourceFolder().parent_path() / "shared" / "data") / name;
}

} // namespace hotv::test
