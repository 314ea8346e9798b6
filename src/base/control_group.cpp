#include "src/base/control_group.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <vector>

namespace kperc {
namespace {

// The folders of the process's groups and of their parents that may hold files of `controller`.
std::vector<std::string> group_folders(const std::string& root, const std::string& controller) {
  std::vector<std::string> folders;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t last = line.find(':', first);
    if (last == std::string::npos) continue;
    const std::string listed = fmt::format(",{},", line.substr(first, last - first));
    std::string mount = root + "/sys/fs/cgroup";
    if (last > first) {
      if (listed.find(fmt::format(",{},", controller)) == std::string::npos) continue;
      mount += fmt::format("/{}", controller);
    }
    for (std::string group = line.substr(last + 1);; group.resize(group.rfind('/'))) {
      folders.push_back(mount + group);
      if (group.find('/') == std::string::npos) break;
    }
  }
  return folders;
}

}  // namespace

std::optional<std::uint64_t> number_in(const std::string& path, std::string_view key) {
  std::ifstream file(path);
  std::string word;
  while (word != key && file >> word) {
  }
  std::uint64_t value = 0;
  return file >> value ? std::optional(value) : std::nullopt;
}

std::optional<std::uint64_t> memory_left_in_control_group(const std::string& root) {
  std::optional<std::uint64_t> least;
  for (const std::string& folder : group_folders(root, "memory")) {
    for (const auto& [file, usage_key] :
         {std::pair("/memory.max", "anon"), std::pair("/memory.limit_in_bytes", "total_rss")}) {
      const auto limit = number_in(folder + file);
      if (!limit) continue;
      const std::uint64_t used = number_in(folder + "/memory.stat", usage_key).value_or(0);
      const std::uint64_t left = *limit - std::min(*limit, used);
      least = std::min(left, least.value_or(left));
    }
  }
  return least;
}

std::optional<unsigned> cores_of_control_group(const std::string& root) {
  std::optional<unsigned> least;
  for (const std::string& folder : group_folders(root, "cpu")) {
    // No limit is "max" in version 2, and -1 in version 1.
    std::int64_t quota = 0;
    std::int64_t period = 0;
    if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
      std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
      std::ifstream(folder + "/cpu.cfs_period_us") >> period;
    }
    if (quota <= 0 || period <= 0) continue;
    const auto cores = static_cast<unsigned>((quota + period - 1) / period);
    least = std::min(cores, least.value_or(cores));
  }
  return least;
}

}  // namespace kperc
