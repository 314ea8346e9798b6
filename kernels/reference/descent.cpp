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
  Removals(NodeId nodes, std::span<const Link> links, std::uint32_t k, Configuration configuration,
           std::size_t top)
      : csr_(build_csr(nodes, links)),
        degree_(count_degrees(nodes, links)),
        linked_(degree_),
        k_(k),
        configuration_(std::move(configuration)),
        joins_(nodes) {
    std::vector<NodeId> all(nodes);
    std::iota(all.begin(), all.end(), 0);
    remove_in_rounds(all, top + 1);
  }

  // These two leave `state` for the one below, and return the rounds of pruning.
  std::uint32_t fail(NodeId node, std::size_t state) {
    configuration_.failed[node] = true;
    return std::max(remove_in_rounds({node}, state), 1U) - 1;
  }

  std::uint32_t cut(Link link, std::size_t state) {
    --linked_[link.u];
    --linked_[link.v];
    if (joins_[link.u] == 0) --degree_[link.v];
    if (joins_[link.v] == 0) --degree_[link.u];
    return remove_in_rounds({link.u, link.v}, state);
  }

  // The lowest state whose core holds each node.
  [[nodiscard]] const std::vector<std::size_t>& joins() const { return joins_; }

 private:
  std::uint32_t remove_in_rounds(std::vector<NodeId> suspects, std::size_t state) {
    for (std::uint32_t rounds = 0;; ++rounds) {
      std::vector<NodeId> removed;
      for (const NodeId node : suspects) {
        if (joins_[node] != 0 || configuration_.reinforced[node]) continue;
        if (!configuration_.failed[node] && degree_[node] >= k_) continue;
        joins_[node] = state;
        removed.push_back(node);
      }
      if (removed.empty()) return rounds;
      suspects.clear();
      for (const NodeId node : removed) {
        for (const NodeId neighbour : csr_.neighbours(node).first(linked_[node])) {
          --degree_[neighbour];
          suspects.push_back(neighbour);
        }
      }
    }
  }

  Csr csr_;
  std::vector<std::uint32_t> degree_;
  std::vector<std::uint32_t> linked_;
  std::uint32_t k_;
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
std::vector<std::pair<std::uint32_t, NodeId>> failure_order(NodeId nodes, const Job& job,
                                                            std::uint64_t realization) {
  std::vector<std::uint32_t> ranks(nodes);
  if (job.failure_ranks != nullptr) (*job.failure_ranks)(realization, ranks);
  std::vector<std::pair<std::uint32_t, NodeId>> order(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    order[node] = {job.failure_ranks != nullptr
                       ? ranks[node]
                       : draw(job.stream, Purpose::kFailure, node, realization),
                   node};
  }
  std::sort(order.begin(), order.end());
  return order;
}

}  // namespace

Descent descend(const Graph& graph, const Job& job, const Point& point, Axis axis,
                std::uint64_t realization, std::span<std::uint64_t> drops) {
  const bool cuts = axis == Axis::kLinks;
  const auto links =
      std::span(graph.links)
          .first(std::min<std::uint64_t>(cuts ? kAllLinks : point.links, graph.links.size()));
  const std::size_t top = cuts ? links.size() : graph.nodes;
  Configuration configuration = sample(graph.nodes, job, point, realization);
  if (!cuts) configuration.failed.assign(graph.nodes, false);
  const auto order = failure_order(cuts ? 0 : graph.nodes, cuts ? Job{} : job, realization);

  Removals removals(graph.nodes, links, point.k, std::move(configuration), top);
  std::vector<std::uint32_t> rounds(top + 1);
  for (std::size_t state = top; state > 0; --state) {
    rounds[state] = cuts ? removals.cut(links[state - 1], state)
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
