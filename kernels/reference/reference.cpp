#include "kernels/reference/reference.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace kperc::reference {
namespace {

std::vector<bool> pick_by_draws(NodeId nodes, Sampling sampling, Stream stream, Purpose purpose,
                                std::uint64_t level, std::uint64_t realization) {
  std::vector<bool> picked(nodes);
  if (level == 0) return picked;
  std::vector<std::pair<std::uint32_t, NodeId>> draws(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    draws[node] = {draw(stream, purpose, node, realization), node};
  }
  if (sampling == Sampling::kExact) std::ranges::sort(draws);
  for (NodeId rank = 0; rank < nodes; ++rank) {
    picked[draws[rank].second] = (sampling == Sampling::kExact ? rank : draws[rank].first) < level;
  }
  return picked;
}

std::vector<bool> pick_by_ranks(std::span<const std::uint32_t> ranks, std::uint64_t level) {
  std::vector<bool> picked;
  for (const std::uint32_t rank : ranks) picked.push_back(rank < level);
  return picked;
}

// For each node the part that it is in, or `kNoNode`. Links between parts do not count.
using Parts = std::vector<NodeId>;

struct Model {
  const Csr& graph;
  std::uint32_t k;
  const Configuration& configuration;

  [[nodiscard]] std::uint32_t need(std::size_t entry) const {
    return configuration.needs.empty() ? k : configuration.needs[entry];
  }

  // Removes, round by round, the ordinary nodes that lack neighbours. It fills the outcome's
  // `rounds`, `live_degrees` and `duration`.
  void prune(Parts& parts, Outcome& outcome) const {
    const std::size_t layers = graph.layers;
    std::vector<std::uint32_t>& degrees = outcome.live_degrees;
    degrees.assign(graph.nodes() * layers, 0);
    outcome.rounds.assign(graph.nodes(), 0);
    const auto for_neighbours = [&](NodeId node, const auto& visit) {
      for (auto at = graph.offsets[node]; at < graph.offsets[node + 1]; ++at) {
        const NodeId other = graph.targets[at];
        if (parts[other] == parts[node] || parts[other] == kNoNode)
          visit(other * layers + graph.layers_at(at).of_v);
      }
    };
    for (NodeId node = 0; node < graph.nodes(); ++node) {
      if (parts[node] == kNoNode) continue;
      outcome.rounds[node] = kNeverRemoved;
      for_neighbours(node, [&](std::size_t entry) { ++degrees[entry]; });
    }
    std::vector<NodeId> doomed;
    std::uint32_t round = 1;
    const auto check = [&](std::size_t entry) {
      const auto node = static_cast<NodeId>(entry / layers);
      if (outcome.rounds[node] != kNeverRemoved || configuration.reinforced[node]) return;
      if (degrees[entry] >= need(entry)) return;
      outcome.rounds[node] = round;
      doomed.push_back(node);
    };
    for (std::size_t entry = 0; entry < degrees.size(); ++entry) check(entry);
    while (!doomed.empty()) {
      outcome.details.duration = round++;
      for (const NodeId node : std::exchange(doomed, {})) {
        for_neighbours(node, [&](std::size_t entry) {
          --degrees[entry];
          check(entry);
        });
        parts[node] = kNoNode;
      }
    }
  }

  // Cuts the parts into components over the links of one layer, or of all. Each is named by its
  // lowest node.
  [[nodiscard]] Parts split(const Parts& parts, std::optional<std::uint32_t> layer) const {
    Parts components(parts.size(), kNoNode);
    std::vector<NodeId> waiting;
    for (NodeId root = 0; root < parts.size(); ++root) {
      if (parts[root] == kNoNode || components[root] != kNoNode) continue;
      components[root] = root;
      for (waiting.push_back(root); !waiting.empty();) {
        const NodeId node = waiting.back();
        waiting.pop_back();
        for (auto at = graph.offsets[node]; at < graph.offsets[node + 1]; ++at) {
          const NodeId other = graph.targets[at];
          if (parts[other] != parts[root] || components[other] != kNoNode) continue;
          if (layer && graph.layers_at(at).of_u != *layer) continue;
          components[other] = root;
          waiting.push_back(other);
        }
      }
    }
    return components;
  }

  // No step cuts a set that is its own core and is connected in every layer, and the parts are
  // such sets once no step changes them.
  [[nodiscard]] Parts mutual_components(Parts parts) const {
    Outcome unused;
    for (Parts before; parts != before;) {
      before = parts;
      for (std::uint32_t layer = 0; layer < graph.layers; ++layer) parts = split(parts, layer);
      prune(parts, unused);
    }
    return parts;
  }

  [[nodiscard]] bool has_none_to_spare(NodeId node, const Outcome& outcome) const {
    const std::size_t first = std::size_t{node} * graph.layers;
    for (std::size_t entry = first; entry < first + graph.layers; ++entry) {
      if (outcome.live_degrees[entry] == need(entry)) return true;
    }
    return false;
  }
};

}  // namespace

Configuration sample(const Job& job, const Instance& instance, const Point& point,
                     std::uint64_t realization) {
  const Graph& graph = *instance.graph;
  const auto pick = [&](Purpose purpose, std::uint64_t level) {
    return pick_by_draws(graph.nodes, job.sampling, instance.stream, purpose, level, realization);
  };
  std::vector<std::uint32_t> ranks(instance.attack ? graph.nodes : 0);
  if (instance.attack) instance.attack->ranks(realization, ranks);
  Configuration configuration{.reinforced = instance.scheme
                                                ? pick_by_ranks(*instance.scheme, point.reinforced)
                                                : pick(Purpose::kReinforcement, point.reinforced),
                              .failed = instance.attack ? pick_by_ranks(ranks, point.spared)
                                                        : pick(Purpose::kFailure, point.spared),
                              .other = pick(Purpose::kOtherNeed, point.others),
                              .needs = fixed_needs(job.needs, point, graph)};
  configuration.failed.flip();
  if (point.anchor != kNoNode) configuration.reinforced[point.anchor] = true;
  for (std::size_t entry = 0; entry < configuration.needs.size(); ++entry) {
    if (configuration.other[entry / graph.layers]) configuration.needs[entry] = point.other_k;
  }
  return configuration;
}

Outcome percolate(const Csr& graph, std::uint32_t k, const Configuration& configuration,
                  bool mutual) {
  const Model model{graph, k, configuration};
  Parts core(graph.nodes());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (configuration.failed[node] && !configuration.reinforced[node]) core[node] = kNoNode;
  }
  Outcome outcome;
  model.prune(core, outcome);
  const Parts components = mutual ? model.mutual_components(core) : model.split(core, {});

  std::vector<std::uint32_t> sizes(graph.nodes());
  for (const NodeId root : components) {
    if (root != kNoNode) ++sizes[root];
  }
  const auto giant = static_cast<NodeId>(std::ranges::max_element(sizes) - sizes.begin());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    outcome.in_core.push_back(core[node] != kNoNode);
    outcome.in_giant.push_back(components[node] == giant);
    outcome.sizes.core += outcome.in_core[node] ? 1 : 0;
    outcome.sizes.giant += outcome.in_giant[node] ? 1 : 0;
    if (outcome.in_core[node] && !configuration.reinforced[node])
      outcome.details.corona += model.has_none_to_spare(node, outcome) ? 1 : 0;
    if (node == giant) continue;
    outcome.sizes.second = std::max(outcome.sizes.second, sizes[node]);
    outcome.details.squares += std::uint64_t{sizes[node]} * sizes[node];
  }
  return outcome;
}

}  // namespace kperc::reference
