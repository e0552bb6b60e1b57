#include "detail/hotvProcessorQuota.h"
#include "detail/hotvThreads.h"

#include <gtest/gtest.h>

#include <atomic>
#include <fstream>
#include <latch>
#include <thread>

#include <sys/wait.h>
#include <unistd.h>

namespace hotv::test
{
namespace
{

namespace fs = std::filesystem;
using detail::ParallelFor;

/** It returns only if so many threads are at work at once. */
void Meet(int threads)
{
  std::latch all(threads);
  ParallelFor(threads, threads, [&](Index) { all.arrive_and_wait(); });
}

TEST(Team, RunsEachTaskOnceFromSeveralLeadersAndWithinTasks)
{
  std::atomic<Index> sum = 0;
  const auto lead = [&]
  {
    for (int round = 0; round < 2000; ++round)
      ParallelFor(7, 2 + round % 4,
                  [&](Index task) { ParallelFor(3, 2, [&](Index inner) { sum += 3 * task + inner; }); });
  };
  std::thread other(lead);
  lead();
  other.join();
  EXPECT_EQ(sum, 2 * 2000 * 210);
}

TEST(Team, OthersTakeTheTasksOfAThreadThatIsHeldUp)
{
  // Task 1 ends only when the rest are done, half of which were meant for its own thread.
  std::latch rest(19);
  std::atomic<int> done = 0;
  ParallelFor(20, 2,
              [&](Index task)
              {
                if (task == 1)
                  rest.wait();
                else
                  rest.count_down();
                ++done;
              });
  EXPECT_EQ(done, 20);
}

TEST(Team, HelpersWakeAfterAPauseAndAreReplacedAfterAFork)
{
  Meet(3);
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  Meet(3);
  const pid_t child = fork();
  if (child == 0)
  {
    alarm(60);
    Meet(3);
    _exit(7);
  }
  int status = 0;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_TRUE(WIFEXITED(status) && WEXITSTATUS(status) == 7);
}

TEST(ProcessorQuota, IsTheLeastOfTheGroupAndItsAncestorsRoundedUp)
{
  const fs::path root = fs::path(::testing::TempDir()) / ("hotv-quota-" + std::to_string(getpid()));
  const auto write = [&](const char* name, const char* text)
  {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  EXPECT_EQ(detail::GetProcessorQuota(root), 0);
  write("proc/self/cgroup", "0::/pod/job\n");
  write("sys/fs/cgroup/pod/job/cpu.max", "max 100000\n");
  EXPECT_EQ(detail::GetProcessorQuota(root), 0);
  write("sys/fs/cgroup/pod/cpu.max", "250000 100000\n");
  write("sys/fs/cgroup/cpu.max", "800000 100000\n");
  EXPECT_EQ(detail::GetProcessorQuota(root), 3);

  write("proc/self/cgroup", "5:cpuset:/other\n3:cpu,cpuacct:/docker/1\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  write("sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "100000\n");
  write("sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "100000\n");
  EXPECT_EQ(detail::GetProcessorQuota(root), 0);
  write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000\n");
  EXPECT_EQ(detail::GetProcessorQuota(root), 2);
  fs::remove_all(root);
}

} // namespace
} // namespace hotv::test
