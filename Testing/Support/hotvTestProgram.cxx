#include "hotvTestProgram.h"

#include "hotvTestFiles.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>

namespace hotv::test
{

ProgramResult RunProgram(std::vector<std::string> command)
{
  const TemporaryFolder folder;
  const auto output = folder.GetPath() / "output";
  const auto errors = folder.GetPath() / "errors";
  std::vector<char*> words(command.size() + 1);
  std::ranges::transform(command, words.begin(), [](std::string& word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(), O_WRONLY | O_CREAT, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, errors.c_str(), O_WRONLY | O_CREAT, 0600);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (failure != 0 || waitpid(child, &status, 0) < 0)
    throw std::system_error(failure != 0 ? failure : errno, std::generic_category(), command[0]);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), ReadFile(output), ReadFile(errors)};
}

std::string GetHOTVPath()
{
  return GetBuildFolder() / "bin" / "hotv";
}

ProgramResult RunHOTV(std::vector<std::string> arguments)
{
  arguments.insert(arguments.begin(), GetHOTVPath());
  return RunProgram(std::move(arguments));
}

bool IsInstalled(const std::string& program)
{
  return RunProgram({"sh", "-c", "command -v \"$0\"", program}).status == 0;
}

::testing::AssertionResult Succeeds(const ProgramResult& result)
{
  return ::testing::AssertionResult(result.status == 0) << "status " << result.status << ": " << result.errors;
}

::testing::AssertionResult Fails(const ProgramResult& result, int status, const std::vector<std::string>& words)
{
  const std::string& errors = result.errors;
  const bool oneLine = errors.starts_with("hotv: ") && errors.find('\n') == errors.size() - 1;
  const bool saysAll = std::ranges::all_of(words, [&](const auto& word) { return errors.find(word) != errors.npos; });
  return ::testing::AssertionResult(result.status == status && oneLine && saysAll)
         << "status " << result.status << ": " << errors;
}

} // namespace hotv::test
