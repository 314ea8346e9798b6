#pragma once

#include <cstdint>
#include <vector>

namespace kperc {

using NodeId = std::uint32_t;

inline constexpr NodeId kNoNode = 0xffffffffU;
inline constexpr std::uint64_t kMaxNodes = std::uint64_t{1} << 31;
// Both directions of every link must be countable in 32 bits.
inline constexpr std::uint64_t kMaxLinks = (std::uint64_t{1} << 31) - 1;

struct Link {
  NodeId u;
  NodeId v;

  friend bool operator==(const Link&, const Link&) = default;
};

inline constexpr std::size_t kLinksPerCacheLine = 64 / sizeof(Link);

// A simple undirected graph: u < v < nodes in every link, and no link twice. The order of the links
// matters to density sweeps alone, where a sparser graph is a prefix of them.
struct Graph {
  NodeId nodes = 0;
  std::vector<Link> links;
};

}  // namespace kperc
