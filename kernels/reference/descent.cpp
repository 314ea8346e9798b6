// Goes down removing nodes or links, and back up joining what was removed into components.
#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "kernels/reference/reference.hpp"

namespace kperc::reference {
namespace {

// State s has the first s nodes of the order spared, or the first s links.
class Removals {
 public:
  Removals(const Graph& graph, std::uint64_t links, Configuration configuration, std::size_t top)
      : csr_(build_csr(graph, links)),
        degree_(degrees_by_layer(graph, links)),
        linked_(count_degrees(graph.nodes, std::span(graph.links).first(links))),
        configuration_(std::move(configuration)),
        joins_(graph.nodes) {
    std::vector<NodeId> all(graph.nodes);
    std::iota(all.begin(), all.end(), 0);
    remove_in_rounds(all, top + 1);
  }

  // These two leave `state` for the one below, and return the rounds of pruning.
  std::uint32_t fail(NodeId node, std::size_t state) {
    configuration_.failed[node] = true;
    return std::max(remove_in_rounds({node}, state), 1U) - 1;
  }

  std::uint32_t cut(Link link, LinkLayers layers, std::size_t state) {
    --linked_[link.u];
    --linked_[link.v];
    if (joins_[link.u] == 0) --degree_[entry(link.v, layers.of_v)];
    if (joins_[link.v] == 0) --degree_[entry(link.u, layers.of_u)];
    return remove_in_rounds({link.u, link.v}, state);
  }

  // The lowest state whose core holds each node.
  [[nodiscard]] const std::vector<std::size_t>& joins() const { return joins_; }

 private:
  [[nodiscard]] std::size_t entry(NodeId node, std::uint32_t layer) const {
    return std::size_t{node} * csr_.layers + layer;
  }

  [[nodiscard]] bool has_its_needs(NodeId node) const {
    for (std::size_t at = entry(node, 0); at < entry(node + 1, 0); ++at) {
      if (degree_[at] < configuration_.needs[at]) return false;
    }
    return true;
  }

  std::uint32_t remove_in_rounds(std::vector<NodeId> suspects, std::size_t state) {
    for (std::uint32_t rounds = 0;; ++rounds) {
      std::vector<NodeId> removed;
      for (const NodeId node : suspects) {
        if (joins_[node] != 0 || configuration_.reinforced[node]) continue;
        if (!configuration_.failed[node] && has_its_needs(node)) continue;
        joins_[node] = state;
        removed.push_back(node);
      }
      if (removed.empty()) return rounds;
      suspects.clear();
      for (const NodeId node : removed) {
        for (auto at = csr_.offsets[node]; at < csr_.offsets[node] + linked_[node]; ++at) {
          --degree_[entry(csr_.targets[at], csr_.layers_at(at).of_v)];
          suspects.push_back(csr_.targets[at]);
        }
      }
    }
  }

  Csr csr_;
  std::vector<std::uint32_t> degree_;
  std::vector<std::uint32_t> linked_;
  Configuration configuration_;
  std::vector<std::size_t> joins_;
};

std::vector<Sizes> sizes_by_state(const std::vector<std::size_t>& joins,
                                  std::span<const Link> links, Axis axis, std::size_t top) {
  std::vector<std::uint32_t> arrivals(top + 2);
  for (const std::size_t state : joins) ++arrivals[state];
  std::vector<std::vector<Link>> links_at(top + 2);
  for (std::size_t index = 0; index < links.size(); ++index) {
    const Link link = links[index];
    links_at[std::max({joins[link.u], joins[link.v], axis == Axis::kLinks ? index + 1 : 0})]
        .push_back(link);
  }
  std::vector<NodeId> parent(joins.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root_of = [&](NodeId node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  std::vector<std::uint32_t> size(joins.size(), 1);
  std::multiset<std::uint32_t, std::greater<>> components{0, 0};
  std::vector<Sizes> sizes;
  std::uint32_t core = 0;
  for (std::size_t state = 0; state <= top; ++state) {
    core += arrivals[state];
    for (std::uint32_t count = 0; count < arrivals[state]; ++count) components.insert(1);
    for (const Link& link : links_at[state]) {
      const NodeId u = root_of(link.u);
      const NodeId v = root_of(link.v);
      if (u == v) continue;
      components.erase(components.find(size[u]));
      components.erase(components.find(size[v]));
      parent[v] = u;
      components.insert(size[u] += size[v]);
    }
    sizes.push_back({core, *components.begin(), *std::next(components.begin())});
  }
  return sizes;
}

// Each node with its draw or rank, the last to fail first.
std::vector<std::pair<std::uint32_t, NodeId>> failure_order(const Instance& instance,
                                                            std::uint64_t realization) {
  const NodeId nodes = instance.graph->nodes;
  std::vector<std::uint32_t> ranks(nodes);
  if (instance.attack) instance.attack->ranks(realization, ranks);
  std::vector<std::pair<std::uint32_t, NodeId>> order(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    order[node] = {
        instance.attack ? ranks[node] : draw(instance.stream, Purpose::kFailure, node, realization),
        node};
  }
  std::sort(order.begin(), order.end());
  return order;
}

}  // namespace

Descent descend(const Job& job, const Instance& instance, Point point, std::uint64_t realization,
                std::span<std::uint64_t> drops) {
  const Graph& graph = *instance.graph;
  const Axis axis = job.measures.descent.value();
  const bool cuts = axis == Axis::kLinks;
  if (cuts) point.links = graph.links.size();
  const auto links = std::span(graph.links).first(point.links);
  const std::size_t top = cuts ? links.size() : graph.nodes;
  Configuration configuration = sample(job, instance, point, realization);
  std::vector<std::pair<std::uint32_t, NodeId>> order;
  if (!cuts) {
    configuration.failed.assign(graph.nodes, false);
    order = failure_order(instance, realization);
  }

  Removals removals(graph, links.size(), std::move(configuration), top);
  std::vector<std::uint32_t> rounds(top + 1);
  for (std::size_t state = top; state > 0; --state) {
    rounds[state] = cuts ? removals.cut(links[state - 1], graph.layers_of(state - 1), state)
                         : removals.fail(order[state - 1].second, state);
  }
  const std::vector<Sizes> sizes = sizes_by_state(removals.joins(), links, axis, top);

  Descent found{.giant_sum = sizes[0].giant,
                .giant_ends = std::uint64_t{sizes[0].giant} + sizes[top].giant};
  for (std::size_t state = top; state > 0; --state) {
    const auto at = static_cast<std::uint32_t>(cuts ? state : order[state - 1].first);
    const Sizes& before = sizes[state];
    const Sizes& after = sizes[state - 1];
    if (state == top || before.giant - after.giant > found.jump) {
      found.at = at;
      found.jump = before.giant - after.giant;
      found.duration = rounds[state];
    }
    if (state == top || after.second > found.peak) {
      found.peak_at = at;
      found.peak = after.second;
    }
    found.giant_sum += before.giant;
    if (!drops.empty() && before.core > after.core) ++drops[before.core - after.core];
  }
  return found;
}

}  // namespace kperc::reference
