#include "src/base/host_memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "kperc/error.hpp"
#include "src/base/control_group.hpp"

namespace kperc {
namespace {

std::uint64_t left_of(std::uint64_t limit, std::uint64_t used) {
  return limit - std::min(limit, used);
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
  return std::min(available, memory_left_in_control_group().value_or(available));
}

std::string format_bytes(double bytes) {
  constexpr std::array kUnits{"KiB", "MiB", "GiB", "TiB"};
  if (bytes < 1024) return fmt::format("{:.0f} B", bytes);
  std::size_t unit = 0;
  for (bytes /= 1024; bytes >= 1024 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.1f} {}", bytes, kUnits[unit]);
}

void require_host_memory(double bytes, std::string_view what, std::uint64_t limit) {
  if (limit != 0 && bytes > static_cast<double>(limit)) {
    throw Error(fmt::format("{} needs {} of memory, but --max-memory allows {}", what,
                            format_bytes(bytes), format_bytes(static_cast<double>(limit))));
  }
  const auto available = static_cast<double>(available_host_memory());
  if (bytes > available) {
    throw Error(fmt::format("{} needs {} of memory, but only {} is available", what,
                            format_bytes(bytes), format_bytes(available)));
  }
}

}  // namespace kperc
