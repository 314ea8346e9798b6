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

inline constexpr std::uint32_t kMaxLayers = 65536;

// The layer in which a link counts towards the needs of each of its ends. An undirected link has
// the same at both. A directed one is in `kOutLayer` where it starts and `kInLayer` where it ends,
// each plus twice the number of its own layer.
struct LinkLayers {
  std::uint16_t of_u = 0;
  std::uint16_t of_v = 0;

  friend bool operator==(const LinkLayers&, const LinkLayers&) = default;
};

inline constexpr std::uint16_t kInLayer = 0;
inline constexpr std::uint16_t kOutLayer = 1;

// Every link has u < v < nodes, and a pair is linked twice only in different layers or directions.
// The order of the links matters to densities alone: a sparser graph is a prefix of them.
struct Graph {
  NodeId nodes = 0;
  // Of all the layers.
  std::vector<Link> links;
  std::uint32_t layers = 1;
  bool directed = false;
  // By link; empty with one layer.
  std::vector<LinkLayers> link_layers;

  [[nodiscard]] LinkLayers layers_of(std::size_t link) const {
    return link_layers.empty() ? LinkLayers{} : link_layers[link];
  }
};

}  // namespace kperc
