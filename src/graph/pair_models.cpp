// Models that draw pairs of nodes one after another, skipping loops and repeats.
#include <algorithm>
#include <array>
#include <tuple>

#include "src/graph/alias_table.hpp"
#include "src/graph/distinct_links.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/link_set.hpp"
#include "src/graph/portable_math.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {
namespace {

// The first links of a dense graph. Its later links depend on the words that whole batches use up.
template <typename DrawNode>
LinkSet draw_sparse_links(Graph& graph, DrawNode draw_node) {
  const std::uint64_t links = sparse_limit(graph.nodes);
  LinkSet present(graph.nodes, links);
  graph.links = reserve_scattered(links);
  std::array<Link, 64> batch{};
  while (graph.links.size() < links) {
    for (Link& link : batch) {
      const NodeId first = draw_node();
      link = link_between(first, draw_node());
      present.prefetch(present.place_of(link));
    }
    for (const Link& link : batch) {
      if (graph.links.size() < links && present.insert(link)) graph.links.push_back(link);
    }
  }
  return present;
}

std::vector<double> static_weights(NodeId nodes, double gamma) {
  const double xi = 1 / (gamma - 1);
  std::vector<double> weights(nodes);
  for (NodeId node = 0; node < nodes; ++node)
    weights[node] = portable_inverse_power(node + 1.0, xi);
  return weights;
}

struct Arrival {
  double time;
  Link link;

  friend bool operator<(const Arrival& a, const Arrival& b) {
    return std::tie(a.time, a.link.u, a.link.v) < std::tie(b.time, b.link.u, b.link.v);
  }
};

}  // namespace

Graph erdos_renyi(NodeId nodes, std::uint64_t links, Stream stream, const std::atomic<bool>* stop) {
  RandomSequence random(stream, Purpose::kLinks, stop);
  Graph graph{nodes, {}};
  if (links <= sparse_limit(nodes)) {
    graph.links = distinct_links(nodes, links,
                                 [&](std::span<Link> pairs) { random.fill_below(nodes, pairs); });
    return graph;
  }
  const LinkSet present = draw_sparse_links(graph, [&] { return random.below(nodes); });
  const std::size_t drawn = graph.links.size();

  graph.links.reserve(pairs_among(nodes));
  present.for_each_absent(nodes, [&](Link link) { graph.links.push_back(link); });
  random.shuffle(std::span(graph.links).subspan(drawn), links - drawn);
  graph.links.resize(links);
  graph.links.shrink_to_fit();
  return graph;
}

std::vector<AliasColumn> static_columns(NodeId nodes, double gamma) {
  return alias_columns(static_weights(nodes, gamma));
}

Graph weighted_pairs(std::span<const AliasColumn> columns, std::uint64_t links, Stream stream,
                     const std::atomic<bool>* stop) {
  RandomSequence random(stream, Purpose::kLinks, stop);
  const auto nodes = static_cast<NodeId>(columns.size());
  return {nodes, distinct_links(nodes, links, [&](std::span<Link> pairs) {
            draw_aliases(columns, random, {&pairs.front().u, 2 * pairs.size()});
          })};
}

Graph static_model(NodeId nodes, double gamma, std::uint64_t links, Stream stream,
                   const std::atomic<bool>* stop) {
  RandomSequence random(stream, Purpose::kLinks, stop);
  Graph graph{nodes, {}};
  const std::vector<AliasColumn> columns = static_columns(nodes, gamma);
  if (links <= sparse_limit(nodes)) return weighted_pairs(columns, links, stream, stop);
  const LinkSet present = draw_sparse_links(graph, [&] {
    NodeId node = 0;
    draw_aliases(columns, random, {&node, 1});
    return node;
  });

  // Each free pair waits an exponential time at the rate it is drawn, which gives the same law.
  const std::vector<double> weights = static_weights(nodes, gamma);
  std::vector<Arrival> arrivals;
  arrivals.reserve(pairs_among(nodes) - graph.links.size());
  present.for_each_absent(nodes, [&](Link link) {
    arrivals.push_back({-portable_log(random.unit()) / (weights[link.u] * weights[link.v]), link});
  });
  const auto last = arrivals.begin() + static_cast<std::ptrdiff_t>(links - graph.links.size());
  std::nth_element(arrivals.begin(), last, arrivals.end());
  arrivals.erase(last, arrivals.end());
  std::sort(arrivals.begin(), arrivals.end());
  graph.links.reserve(links);
  for (const Arrival& arrival : arrivals) graph.links.push_back(arrival.link);
  return graph;
}

double generator_bytes(NodeId nodes, std::uint64_t links) {
  const double listed = links > sparse_limit(nodes) ? static_cast<double>(pairs_among(nodes)) : 0;
  return (sizeof(Link) + LinkSet::kBytesPerLink) * static_cast<double>(links) + 24.0 * nodes +
         0.75 * sizeof(Arrival) * listed;
}

}  // namespace kperc
