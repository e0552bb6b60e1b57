#ifndef hotvTestProgram_h
#define hotvTestProgram_h

#include <gtest/gtest.h>

#include <string>
#include <vector>

namespace hotv::test
{

struct ProgramResult
{
  /** The exit status, or 128 plus the signal that ended the program. */
  int status = 0;
  std::string output;
  std::string errors;
};

/** Runs a program in the current folder, without a shell, and waits for it. */
ProgramResult RunProgram(std::vector<std::string> command);

/** The program of this build. */
std::string GetHOTVPath();

ProgramResult RunHOTV(std::vector<std::string> arguments);

/** Whether a program of this name is on the PATH. */
bool IsInstalled(const std::string& program);

::testing::AssertionResult Succeeds(const ProgramResult& result);

/** The given status, and on standard error just one line, which contains all `words`. */
::testing::AssertionResult Fails(const ProgramResult& result, int status, const std::vector<std::string>& words);

} // namespace hotv::test

#endif
