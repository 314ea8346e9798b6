#include "src/plan/shard.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "kernels/model/stream.hpp"
#include "kperc/error.hpp"

namespace kperc {
namespace {

// Shares this long are cut between words of the random stream, which costs little balance.
constexpr std::uint64_t kAlignedShare = 256;

bool read_whole_number(std::string_view text, std::uint32_t& value) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size();
}

}  // namespace

Shard parse_shard(std::string_view text) {
  Shard shard;
  if (text.empty()) return shard;
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos || !read_whole_number(text.substr(0, slash), shard.index) ||
      !read_whole_number(text.substr(slash + 1), shard.count) || shard.index >= shard.count) {
    throw UsageError(
        fmt::format("--shard takes I/N with I from 0 to N - 1, such as 0/4, not '{}'", text));
  }
  return shard;
}

std::string to_string(const Shard& shard) { return fmt::format("{}/{}", shard.index, shard.count); }

std::pair<std::uint64_t, std::uint64_t> share_of(const Shard& shard, std::uint64_t first,
                                                 std::uint64_t end, std::uint32_t instance,
                                                 std::uint32_t instances) {
  const std::uint64_t width = end - first;
  const std::uint64_t total = width * instances;
  const std::uint64_t start = width * instance;
  const auto cut = [&](std::uint32_t index) {
    const auto position = static_cast<std::uint64_t>(__uint128_t{total} * index / shard.count);
    if (position <= start) return first;
    if (position >= start + width) return end;
    const std::uint64_t realization = first + position - start;
    if (total / shard.count < kAlignedShare) return realization;
    return std::max(first, realization - realization % kWordLanes);
  };
  return {cut(shard.index), cut(shard.index + 1)};
}

bool owns_point(const Shard& shard, std::uint32_t size, std::uint32_t point, std::uint32_t points) {
  return (std::uint64_t{point} * shard.count / points + size) % shard.count == shard.index;
}

}  // namespace kperc
