// How to compute. Nothing here changes a result.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace kperc {

enum class BackendKind { kCuda, kCpu, kReference };

inline constexpr BackendKind kBackendKinds[] = {BackendKind::kCuda, BackendKind::kCpu,
                                                BackendKind::kReference};

constexpr std::string_view backend_name(BackendKind kind) {
  return kind == BackendKind::kCuda ? "cuda" : kind == BackendKind::kCpu ? "cpu" : "reference";
}

struct Computing {
  // Empty for `auto`.
  std::optional<BackendKind> backend;
  // Each backend has kernels of its own, and looks the name up when it starts.
  std::string kernel;
  // Empty unless --device names some.
  std::vector<int> devices;
  bool all_devices = false;
  // Zero means no limit, for both.
  unsigned threads = 0;
  std::uint64_t max_memory = 0;
  std::optional<std::uint64_t> verify;
};

}  // namespace kperc
