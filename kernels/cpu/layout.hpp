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

// Adjacency lists, by the layer in which a link counts for the row's node, and then in the order of
// the links.
struct Rows {
  const std::uint32_t* starts = nullptr;
  const std::uint32_t* ends = nullptr;
  const NodeId* targets = nullptr;
  std::uint32_t layers = 1;
  // From the starts of one layer to those of the next.
  std::uint32_t stride = 0;

  [[nodiscard]] Rows layer(std::size_t index) const {
    return {starts + index * stride, index + 1 == layers ? ends : starts + (index + 1) * stride,
            targets};
  }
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

struct Layout;

// The rows of a prefix of the links.
class KeptRows {
 public:
  // They last until the next call.
  Rows keep(const Layout& layout, std::uint64_t links);

 private:
  GrowingBuffer<std::uint32_t> cuts_;
  GrowingBuffer<NodeId> targets_;
};

struct Layout {
  Layout(const Graph& whole, unsigned threads);

  static std::uint64_t bytes_for(NodeId nodes, std::uint64_t links, std::uint32_t layers);

  [[nodiscard]] Extent extent() const { return {nodes, max_degree}; }

  // Calls put(place among the targets, link, target) for both arcs of the links that `some` have.
  template <class Put>
  void for_arcs(const Rows& some, std::uint64_t count, const Put& put) const {
    std::vector<std::uint32_t> next(some.starts,
                                    some.starts + std::size_t{some.layers} * padded_nodes);
    for (std::size_t link = 0; link < count; ++link) {
      const NodeId u = position[links[link].u];
      const NodeId v = position[links[link].v];
      put(next[graph.layers_of(link).of_u * padded_nodes + u]++, link, v);
      put(next[graph.layers_of(link).of_v * padded_nodes + v]++, link, u);
    }
  }

  const Graph& graph;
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
  Rows rows;

 private:
  void number_nodes(const std::uint32_t* degrees);

  Buffer<std::uint32_t> starts_;
  Buffer<NodeId> targets_;
  KeptRows layered_;
};

}  // namespace kperc::cpu
