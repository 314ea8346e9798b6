// Schedulers and containers set their limits on the process's control group or on any of its
// parents, in version 1 or 2 of Linux's interface.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace kperc {

// The number that follows `key` in a file, or its first number when there is no key.
std::optional<std::uint64_t> number_in(const std::string& path, std::string_view key = {});

// These are empty without a limit. They read /proc and /sys below `root`.
std::optional<std::uint64_t> memory_left_in_control_group(const std::string& root = "");
// Rounded up to whole cores.
std::optional<unsigned> cores_of_control_group(const std::string& root = "");

}  // namespace kperc
