#include "Support/hotvMemoryArguments.h"
#include "detail/hotvStreamingPlan.h"
#include "detail/hotvSystemMemory.h"
#include "hotvTestFiles.h"

#include <gtest/gtest.h>

namespace hotv::test
{
namespace
{

using namespace app;
using namespace detail;
using Memory = InTemporaryFolder;
constexpr Index MiB = 1 << 20;

TEST_F(Memory, SizesTakeUnitsInAnyUsualSpelling)
{
  for (const char* text : {"1536M", "1.5G", "1.5 GiB", "1536mb", "1572864k", "1610612736"})
    EXPECT_EQ(ParseMemorySize(text), 1536 * MiB) << text;
  for (const char* text : {"", "G", "0", "-1G", "4X", "1,5G", "nan", "1e30T", "400Mx"})
    EXPECT_THROW(ParseMemorySize(text), UsageError) << text;
}

TEST_F(Memory, TheTightestOfMachineAndControlGroupsCounts)
{
  WriteFile("proc/meminfo", "MemTotal: 9999999 kB\nMemAvailable: 2048000 kB\n");
  WriteFile("proc/self/cgroup", "0::/jobs/mine\n");
  WriteFile("sys/fs/cgroup/jobs/mine/memory.max", "max\n");
  EXPECT_EQ(GetAvailableMemory("."), 2000 * MiB);

  WriteFile("sys/fs/cgroup/jobs/memory.max", std::to_string(500 * MiB));
  WriteFile("sys/fs/cgroup/jobs/memory.current", std::to_string(300 * MiB));
  WriteFile("sys/fs/cgroup/jobs/memory.stat", "anon 5\ninactive_file " + std::to_string(200 * MiB));
  EXPECT_EQ(GetAvailableMemory("."), 400 * MiB);

  WriteFile("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n");
  WriteFile("sys/fs/cgroup/memory/memory.limit_in_bytes", std::to_string(256 * MiB));
  EXPECT_EQ(GetAvailableMemory("."), 256 * MiB);
}

TEST_F(Memory, APlanNeverExceedsItsBudget)
{
  StreamingNeeds needs;
  needs.size = {512, 512, 700, 2};
  needs.halo = {10, 10, 10, 0};
  needs.solverBytes = 5 * MiB;
  EXPECT_EQ(needs.GetLeastBytes(), (21 + 1 + 5) * MiB);
  EXPECT_FALSE(PlanStreaming(needs, needs.GetLeastBytes() - 1));
  for (Index budget = needs.GetLeastBytes(); budget < 20000 * MiB; budget += budget / 7)
  {
    const StreamingPlan plan = PlanStreaming(needs, budget).value();
    EXPECT_GE(plan.solverBytes, needs.solverBytes);
    EXPECT_LE(needs.GetBufferBytes(plan.divisions) + plan.solverBytes, budget);
  }
  EXPECT_EQ(PlanStreaming(needs, 20000 * MiB)->divisions, 1U);
}

} // namespace
} // namespace hotv::test
