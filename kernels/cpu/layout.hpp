// The graph as the CPU kernels walk it. Nodes are renumbered by falling degree, which packs the
// most-read states together and makes the lengths of consecutive rows predictable.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/cpu/buffer.hpp"
#include "src/base/graph.hpp"

namespace kperc::cpu {

// Arrays over nodes are padded to a multiple of this, so that vector loops have no tails.
inline constexpr std::size_t kNodePadding = 64;
// This many entries can be read from the start of any row, however short it is.
inline constexpr std::size_t kRowOverread = 16;

// Adjacency lists in the order of the links, so that a prefix of the links moves only `ends`.
struct Rows {
  const std::uint32_t* starts = nullptr;
  const std::uint32_t* ends = nullptr;
  const NodeId* targets = nullptr;

  [[nodiscard]] std::uint32_t degree(NodeId node) const { return ends[node] - starts[node]; }
  [[nodiscard]] std::span<const NodeId> operator[](NodeId node) const {
    return {targets + starts[node], targets + ends[node]};
  }

  // For a loop that has come to nodes[at] and reads their rows in turn. GCC drops any call
  // that only prefetches, unless it is inlined first.
  [[gnu::always_inline]] void prefetch_ahead(std::span<const NodeId> nodes, std::size_t at) const {
    constexpr std::size_t kAhead = 16;
    if (at + 2 * kAhead < nodes.size()) __builtin_prefetch(starts + nodes[at + 2 * kAhead]);
    if (at + kAhead >= nodes.size()) return;
    const NodeId* const row = targets + starts[nodes[at + kAhead]];
    __builtin_prefetch(row);
    __builtin_prefetch(row + kRowOverread - 1);
  }
};

// What the size of a workspace depends on.
struct Extent {
  std::size_t nodes = 0;
  std::uint32_t max_degree = 0;

  [[nodiscard]] std::size_t padded_nodes() const {
    return (nodes / kNodePadding + 1) * kNodePadding;
  }
};

// The links from a node v to v + length, as a bit for each v.
struct Stride {
  std::size_t length = 0;
  std::vector<std::uint64_t> linked;
};

struct Layout {
  Layout(const Graph& graph, unsigned threads);

  static std::uint64_t bytes_for(const Graph& graph);

  [[nodiscard]] Rows rows() const { return {starts.data(), starts.data() + 1, targets.data()}; }

  [[nodiscard]] Extent extent() const { return {nodes, max_degree}; }

  // In the graph's own numbering.
  std::span<const Link> links;
  std::size_t nodes = 0;
  std::size_t padded_nodes = 0;
  std::uint32_t max_degree = 0;
  // Most links join nodes with nearby numbers, as in a lattice.
  bool has_locality = false;
  // Empty, unless the links have only a few lengths, as in a lattice. The nodes then keep their
  // numbers, and the first stride has length 1.
  std::vector<Stride> strides;
  // Draws belong to a node's number in the graph; `position` is the inverse.
  Buffer<NodeId> original;
  Buffer<NodeId> position;
  Buffer<std::uint32_t> starts;
  Buffer<NodeId> targets;
};

}  // namespace kperc::cpu
