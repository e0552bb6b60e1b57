#include "hotvTestFiles.h"
#include "hotvTestProgram.h"
#include "hotvVersion.h"

#include <gmock/gmock.h>

#include <sstream>

namespace hotv::test
{
namespace
{

using ::testing::HasSubstr;
using CommandLine = InTemporaryFolder;

TEST_F(CommandLine, PrintsItsVersion)
{
  const ProgramResult result = RunHOTV({"--version"});
  EXPECT_TRUE(Succeeds(result));
  EXPECT_EQ(result.output, std::string("hotv ") + GetVersion() + '\n');
}

TEST_F(CommandLine, EverySubcommandHasHelpWithAnExample)
{
  const std::string help = RunHOTV({"--help"}).output;
  std::istringstream list(help.substr(help.find("Subcommands:\n") + 13));
  int count = 0;
  for (std::string line; std::getline(list, line) && !line.empty(); ++count)
  {
    std::string name;
    std::istringstream(line) >> name;
    const ProgramResult result = RunHOTV({name, "--help"});
    EXPECT_TRUE(Succeeds(result));
    EXPECT_THAT(result.output.substr(result.output.find("\nExample")), HasSubstr("  hotv " + name));

    const ProgramResult all = RunHOTV({name, "--help-all"});
    EXPECT_TRUE(Succeeds(all));
    int options = 0;
    std::istringstream rows(result.output);
    for (std::string row; std::getline(rows, row);)
      if (row.starts_with("  --") && !row.starts_with("  --help-all"))
      {
        ++options;
        EXPECT_THAT(all.output, HasSubstr(row));
      }
    EXPECT_LE(options, 12) << name;
  }
  EXPECT_GE(count, 3);
}

TEST_F(CommandLine, OnlyTheLongHelpHasTheRareOptions)
{
  const std::string common = RunHOTV({"qsm", "--help"}).output;
  EXPECT_THAT(common, ::testing::AllOf(HasSubstr("--echo-time MS"), HasSubstr("--help-all")));
  for (const std::string rare : {"--frequencies", "--time-ratios", "--solver"})
  {
    EXPECT_THAT(common, ::testing::Not(HasSubstr(rare)));
    EXPECT_THAT(RunHOTV({"qsm", "in.nii", "--help-all"}).output, HasSubstr(rare));
  }
  EXPECT_THAT(RunHOTV({"--help-all"}).output, ::testing::AllOf(HasSubstr("--time-ratios"), HasSubstr("--patterns")));
}

TEST_F(CommandLine, AWrongCallHasStatusTwoAndOneLine)
{
  EXPECT_TRUE(Fails(RunHOTV({}), 2, {"subcommand is required", "convert"}));
  EXPECT_TRUE(Fails(RunHOTV({"covert", "a", "b"}), 2, {"\"covert\"", "convert"}));
  EXPECT_TRUE(Fails(RunHOTV({"convert", "a.nii"}), 2, {"OUT", "hotv convert --help"}));
  EXPECT_TRUE(Fails(RunHOTV({"convert", "a.nii", "b.nii", "--fast"}), 2, {"--fast"}));
  EXPECT_TRUE(Fails(RunHOTV({"convert", "a.nii", "b.nii", "c.nii"}), 2, {"c.nii"}));
  EXPECT_TRUE(ListFolder(".").empty());
}

TEST_F(CommandLine, AnErrorStaysOneLineWhateverTheFileName)
{
  EXPECT_TRUE(Fails(RunHOTV({"convert", "two\nlines\x1b.nii", "out.nii"}), 1, {"two lines .nii", "No such file"}));
}

} // namespace
} // namespace hotv::test
