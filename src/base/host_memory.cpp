#include "src/base/host_memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <optional>

#include "kperc/error.hpp"

namespace kperc {
namespace {

constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();

// The number that follows `key` in a file, or its first number when there is no key.
std::optional<std::uint64_t> number_in(const std::string& path, std::string_view key = {}) {
  std::ifstream file(path);
  std::string word;
  while (word != key && file >> word) {
  }
  std::uint64_t value = 0;
  return file >> value ? std::optional(value) : std::nullopt;
}

std::uint64_t left_of(std::uint64_t limit, std::uint64_t used) {
  return limit - std::min(limit, used);
}

// Schedulers and containers set their limit on the process's group or on any of its parents.
std::uint64_t left_in_groups(const std::string& root, std::string group, const char* limit_file,
                             std::string_view usage_key) {
  std::uint64_t left = kUnlimited;
  for (;; group.resize(group.rfind('/'))) {
    const std::string folder = root + group;
    if (const auto limit = number_in(folder + limit_file)) {
      left = std::min(left,
                      left_of(*limit, number_in(folder + "/memory.stat", usage_key).value_or(0)));
    }
    if (group.find('/') == std::string::npos) return left;
  }
}

std::uint64_t left_in_control_group() {
  std::ifstream groups("/proc/self/cgroup");
  std::uint64_t left = kUnlimited;
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.rfind(':') + 1);
    if (line.starts_with("0::")) {
      left = std::min(left, left_in_groups("/sys/fs/cgroup", group, "/memory.max", "anon"));
    } else if (line.find(":memory:") != std::string::npos) {
      left = std::min(left, left_in_groups("/sys/fs/cgroup/memory", group, "/memory.limit_in_bytes",
                                           "total_rss"));
    }
  }
  return left;
}

}  // namespace

std::uint64_t available_host_memory() {
  const auto page = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  const auto kibibytes = number_in("/proc/meminfo", "MemAvailable:");
  std::uint64_t available =
      kibibytes ? *kibibytes * 1024 : static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * page;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    const std::uint64_t mapped = number_in("/proc/self/statm").value_or(0) * page;
    available = std::min(available, left_of(limit.rlim_cur, mapped));
  }
  return std::min(available, left_in_control_group());
}

std::string format_bytes(double bytes) {
  constexpr std::array kUnits{"KiB", "MiB", "GiB", "TiB"};
  if (bytes < 1024) return fmt::format("{:.0f} B", bytes);
  std::size_t unit = 0;
  for (bytes /= 1024; bytes >= 1024 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.1f} {}", bytes, kUnits[unit]);
}

void require_host_memory(double bytes, std::string_view what) {
  const auto available = static_cast<double>(available_host_memory());
  if (bytes > available) {
    throw Error(fmt::format("{} needs {} of memory, but only {} is available", what,
                            format_bytes(bytes), format_bytes(available)));
  }
}

}  // namespace kperc
