//===- ControlGroupsTest.cpp - Limits of jobs, in mock file systems -------===//

#include "gm/Runtime/Support/ControlGroups.h"

#include <fstream>
#include <gtest/gtest.h>
#include <unistd.h>

namespace fs = std::filesystem;

namespace {
class ControlGroups : public testing::Test {
protected:
  void TearDown() override { fs::remove_all(root); }

  void write(const char *path, const char *text) const {
    fs::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text;
  }
  uint64_t limit() const { return gm::rt::memoryLimitOfControlGroups(root); }

  fs::path root =
      fs::temp_directory_path() / ("groups-" + std::to_string(getpid()));
};
} // namespace

TEST_F(ControlGroups, NoneMeanNoLimit) { EXPECT_EQ(limit(), UINT64_MAX); }

TEST_F(ControlGroups, Version2HoldsAGroupToThoseAbove) {
  write("proc/self/cgroup", "0::/job/step\n");
  write("proc/self/mountinfo",
        "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
  write("sys/fs/cgroup/job/step/memory.max", "max\n");
  EXPECT_EQ(limit(), UINT64_MAX);
  write("sys/fs/cgroup/job/memory.max", "5000\n");
  write("sys/fs/cgroup/other/memory.max", "10\n");
  EXPECT_EQ(limit(), 5000U);
  write("sys/fs/cgroup/job/step/memory.max", "4000\n");
  EXPECT_EQ(limit(), 4000U);
}

TEST_F(ControlGroups, Version1HasAHierarchyForMemory) {
  write("proc/self/cgroup", "5:cpu,cpuacct:/other\n"
                            "4:hugetlb,memory:/slurm/job:7/step\n"
                            "0::/\n");
  write("proc/self/mountinfo",
        "37 36 0:33 / /cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
        "40 36 0:36 / /cgroup/mem rw - cgroup cgroup rw,hugetlb,memory\n"
        "46 36 0:42 / /cgroup/unified rw - cgroup2 cgroup2 rw\n");
  write("cgroup/mem/slurm/job:7/step/memory.limit_in_bytes",
        "9223372036854771712\n");
  write("cgroup/mem/slurm/job:7/memory.limit_in_bytes", "6000\n");
  write("cgroup/mem/other/memory.limit_in_bytes", "10\n");
  write("cgroup/cpu/memory.limit_in_bytes", "20\n");
  EXPECT_EQ(limit(), 6000U);
}

TEST_F(ControlGroups, AQuotaOfTimeCountsInCores) {
  write("proc/self/cgroup", "5:cpu,cpuacct:/job\n0::/job\n");
  write("proc/self/mountinfo",
        "37 36 0:33 / /cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
        "46 36 0:42 / /cgroup/unified rw - cgroup2 cgroup2 rw\n");
  write("cgroup/cpu/job/cpu.cfs_quota_us", "-1\n");
  write("cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
  write("cgroup/unified/job/cpu.max", "max 100000\n");
  EXPECT_GT(gm::rt::coreLimitOfControlGroups(root), 1e9);
  write("cgroup/unified/cpu.max", "350000 100000\n");
  EXPECT_EQ(gm::rt::coreLimitOfControlGroups(root), 3.5);
  write("cgroup/cpu/job/cpu.cfs_quota_us", "200000\n");
  EXPECT_EQ(gm::rt::coreLimitOfControlGroups(root), 2);
}

TEST_F(ControlGroups, AContainerSeesItsGroupAtTheTop) {
  write("proc/self/cgroup", "4:memory:/docker/c0ffee\n");
  write("proc/self/mountinfo",
        "40 36 0:36 /docker/c0ffee /sys/fs/cgroup/memory ro master:9 - cgroup "
        "cgroup rw,memory\n"
        "41 36 0:36 /docker/other /mnt ro - cgroup cgroup rw,memory\n");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
  write("mnt/memory.limit_in_bytes", "10\n");
  EXPECT_EQ(limit(), 7000U);
}
