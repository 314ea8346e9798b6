#include "kernels/reference/reference.hpp"

#include <algorithm>
#include <utility>

namespace kperc::reference {
namespace {

std::vector<bool> pick(NodeId nodes, const Job& job, Purpose purpose, std::uint64_t level,
                       std::uint64_t realization) {
  std::vector<bool> picked(nodes);
  if (job.sampling == Sampling::kBernoulli) {
    for (NodeId node = 0; node < nodes; ++node) {
      picked[node] = draw(job.stream, purpose, node, realization) < level;
    }
    return picked;
  }
  std::vector<std::pair<std::uint32_t, NodeId>> order(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    order[node] = {draw(job.stream, purpose, node, realization), node};
  }
  std::sort(order.begin(), order.end());
  for (NodeId rank = 0; rank < nodes && rank < level; ++rank) picked[order[rank].second] = true;
  return picked;
}

std::vector<bool> prune(const Csr& graph, std::uint32_t k, const Configuration& configuration) {
  std::vector<bool> alive(graph.nodes(), true);
  std::vector<std::uint32_t> degree(graph.nodes());
  std::vector<NodeId> removed;
  const auto check = [&](NodeId node) {
    if (!alive[node] || configuration.reinforced[node]) return;
    if (configuration.failed[node] || degree[node] < k) {
      alive[node] = false;
      removed.push_back(node);
    }
  };
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    degree[node] = graph.degree(node);
    check(node);
  }
  while (!removed.empty()) {
    const NodeId node = removed.back();
    removed.pop_back();
    for (const NodeId neighbour : graph.neighbours(node)) {
      --degree[neighbour];
      check(neighbour);
    }
  }
  return alive;
}

// Returns the component of `root` and takes it out of `unseen`.
std::vector<NodeId> take_component(const Csr& graph, NodeId root, std::vector<bool>& unseen) {
  std::vector<NodeId> component{root};
  unseen[root] = false;
  for (std::size_t next = 0; next < component.size(); ++next) {
    for (const NodeId neighbour : graph.neighbours(component[next])) {
      if (!unseen[neighbour]) continue;
      unseen[neighbour] = false;
      component.push_back(neighbour);
    }
  }
  return component;
}

}  // namespace

Configuration sample(NodeId nodes, const Job& job, const Point& point, std::uint64_t realization) {
  Configuration configuration;
  if (job.failure_ranks == nullptr) {
    configuration.failed = pick(nodes, job, Purpose::kFailure, point.spared, realization);
    configuration.failed.flip();
  } else {
    std::vector<std::uint32_t> ranks(nodes);
    (*job.failure_ranks)(realization, ranks);
    for (const std::uint32_t rank : ranks) configuration.failed.push_back(rank >= point.spared);
  }
  if (job.reinforcement_rank.empty()) {
    configuration.reinforced =
        pick(nodes, job, Purpose::kReinforcement, point.reinforced, realization);
  } else {
    for (const std::uint32_t rank : job.reinforcement_rank) {
      configuration.reinforced.push_back(rank < point.reinforced);
    }
  }
  if (point.anchor != kNoNode) configuration.reinforced[point.anchor] = true;
  return configuration;
}

Outcome percolate(const Csr& graph, std::uint32_t k, const Configuration& configuration) {
  Outcome outcome{prune(graph, k, configuration), std::vector<bool>(graph.nodes()), {}};
  std::vector<bool> unseen = outcome.in_core;
  std::vector<NodeId> giant;
  for (NodeId root = 0; root < graph.nodes(); ++root) {
    if (!unseen[root]) continue;
    std::vector<NodeId> component = take_component(graph, root, unseen);
    outcome.sizes.core += static_cast<std::uint32_t>(component.size());
    if (component.size() > giant.size()) std::swap(component, giant);
    outcome.sizes.second =
        std::max(outcome.sizes.second, static_cast<std::uint32_t>(component.size()));
  }
  outcome.sizes.giant = static_cast<std::uint32_t>(giant.size());
  for (const NodeId node : giant) outcome.in_giant[node] = true;
  return outcome;
}

}  // namespace kperc::reference
