#ifndef hotvProgramRuns_h
#define hotvProgramRuns_h

#include "hotvTestFiles.h"
#include "hotvTestImages.h"
#include "hotvTestProgram.h"

#include <nlohmann/json.hpp>

namespace hotv::test
{

using Words = std::vector<std::string>;

/** Runs a subcommand that must succeed, and returns its report. */
inline nlohmann::json RunAndReport(Words words, const Words& more = {})
{
  words.insert(words.end(), more.begin(), more.end());
  words.insert(words.end(), {"--force", "--report", "report.json"});
  EXPECT_TRUE(Succeeds(RunHOTV(words)));
  return nlohmann::json::parse(ReadFile("report.json"));
}

/** Writes truth.nii, and noisy.nii with Gaussian noise. */
inline void MakePhantoms(const std::string& name, const std::string& size, const std::string& sigma)
{
  EXPECT_TRUE(Succeeds(RunHOTV({"phantom", name, "truth.nii", "--size", size, "--force"})));
  EXPECT_TRUE(Succeeds(RunHOTV({"phantom", name, "noisy.nii", "--size", size, "--sigma", sigma, "--force"})));
}

} // namespace hotv::test

#endif
