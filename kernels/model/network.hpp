// The graphs that a job runs on.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "src/base/graph.hpp"

namespace kperc {

// One column of Walker's alias method: a word below `own_share` keeps the column's own node.
struct AliasColumn {
  std::uint32_t own_share;
  std::uint32_t alias;
};

// Graphs whose links are the first distinct pairs of different nodes among those drawn from the
// words of `Purpose::kLinks`, as docs/graphs.md defines er and static.
struct PairModel {
  std::uint64_t links = 0;
  // Empty when all nodes are equally likely.
  std::span<const AliasColumn> columns;
};

// Graphs that keep the first links of one network, once `Purpose::kLinkFailure` has shuffled them.
struct Thinning {
  std::shared_ptr<const Graph> whole;
  std::uint64_t links = 0;
};

// Graphs of one size, numbered from `Job::stream.instance`. Any thread may call the functions.
struct Instances {
  std::uint32_t count = 1;
  NodeId nodes = 0;
  // About how many each has.
  std::uint64_t links = 0;
  // Jobs in a row on one graph get the same pointer at no cost, so a backend that holds on to it
  // can keep what it has made of the graph.
  std::function<std::shared_ptr<const Graph>(std::uint32_t instance)> graph;
  // If given, a backend may draw the same graphs by itself.
  std::optional<PairModel> pairs;
  std::uint32_t layers = 1;
  // Empty, unless a density is another number of links in each graph. `Point::links` is then an
  // index into these numbers, which rise.
  std::function<std::vector<std::uint64_t>(std::uint32_t instance)> own_links;
  // Like `pairs`.
  std::optional<Thinning> thinning;
};

// Every instance is this graph.
inline Instances one_graph(const std::shared_ptr<const Graph>& graph) {
  return {.nodes = graph->nodes,
          .links = graph->links.size(),
          .graph = [graph](std::uint32_t /*instance*/) { return graph; },
          .layers = graph->layers};
}

}  // namespace kperc
