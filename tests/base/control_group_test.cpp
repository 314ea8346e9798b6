#include "src/base/control_group.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace kperc {
namespace {

class ControlGroup : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void put(const std::string& name, const std::string& text) const {
    const std::filesystem::path path = root_ + name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text;
  }

  const std::string root_ = testing::TempDir() + "control-group-" + std::to_string(getpid());
};

TEST_F(ControlGroup, TheTightestParentCountsInVersion2) {
  put("/proc/self/cgroup", "0::/job/step\n");
  put("/sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  EXPECT_EQ(cores_of_control_group(root_), std::nullopt);
  put("/sys/fs/cgroup/cpu.max", "800000 100000\n");
  put("/sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  EXPECT_EQ(cores_of_control_group(root_), 3U);
  put("/sys/fs/cgroup/job/memory.max", "1000\n");
  put("/sys/fs/cgroup/job/memory.stat", "file 7\nanon 300\n");
  EXPECT_EQ(memory_left_in_control_group(root_), 700U);
}

TEST_F(ControlGroup, Version1HasAFolderForEachController) {
  put("/proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/job\n");
  put("/sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
  put("/sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(cores_of_control_group(root_), std::nullopt);
  put("/sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "50000\n");
  EXPECT_EQ(cores_of_control_group(root_), 1U);
}

}  // namespace
}  // namespace kperc
