// How --shard divides a run. Checkpoints rely on the rule, so it must never change.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace kperc {

struct Shard {
  std::uint32_t index = 0;
  std::uint32_t count = 1;

  friend bool operator==(const Shard&, const Shard&) = default;
};

// Reads "I/N"; an empty text is the whole run.
Shard parse_shard(std::string_view text);

std::string to_string(const Shard& shard);

// Realizations [first, end) of all instances are laid end to end and cut into equal shares. This
// returns the shard's realizations of `instance` as [first, end), which may be empty.
std::pair<std::uint64_t, std::uint64_t> share_of(const Shard& shard, std::uint64_t first,
                                                 std::uint64_t end, std::uint32_t instance,
                                                 std::uint32_t instances);

// With --target-se a point's fate depends on all its realizations, so shards take points instead.
bool owns_point(const Shard& shard, std::uint32_t size, std::uint32_t point, std::uint32_t points);

}  // namespace kperc
