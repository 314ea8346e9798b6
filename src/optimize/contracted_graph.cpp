#include "src/optimize/contracted_graph.hpp"

#include <algorithm>
#include <span>

namespace kperc {

NodeFlags core_held_by(const Csr& graph, std::span<const std::uint32_t> need,
                       const NodeFlags& anchored) {
  NodeFlags alive(graph.nodes(), 1);
  std::vector<std::uint32_t> degree(graph.nodes());
  std::vector<NodeId> removed;
  const auto check = [&](NodeId node) {
    if (!alive[node] || anchored[node] || degree[node] >= need[node]) return;
    alive[node] = 0;
    removed.push_back(node);
  };
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    degree[node] = graph.degree(node);
    check(node);
  }
  for (std::size_t next = 0; next < removed.size();) {
    for (const NodeId neighbour : graph.neighbours(removed[next++])) {
      --degree[neighbour];
      check(neighbour);
    }
  }
  return alive;
}

std::vector<NodeId> number_components(const Csr& graph, const NodeFlags& member) {
  std::vector<NodeId> component(graph.nodes(), kNoNode);
  std::vector<NodeId> reached;
  NodeId count = 0;
  for (NodeId root = 0; root < graph.nodes(); ++root) {
    if (!member[root] || component[root] != kNoNode) continue;
    component[root] = count;
    reached.assign(1, root);
    for (std::size_t next = 0; next < reached.size();) {
      for (const NodeId neighbour : graph.neighbours(reached[next++])) {
        if (!member[neighbour] || component[neighbour] != kNoNode) continue;
        component[neighbour] = count;
        reached.push_back(neighbour);
      }
    }
    ++count;
  }
  return component;
}

ContractedGraph contract_core(const Csr& graph, std::span<const std::uint32_t> need,
                              Objective objective, const NodeFlags& among) {
  ContractedGraph result{.connected = objective == Objective::kGiant};
  result.image = number_components(graph, core_held_by(graph, need, NodeFlags(graph.nodes())));
  for (const NodeId component : result.image) {
    if (component == result.weight.size()) result.weight.push_back(0);
    if (component != kNoNode) ++result.weight[component];
  }
  result.need.resize(result.weight.size());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (result.image[node] != kNoNode || (!among.empty() && !among[node])) continue;
    result.image[node] = static_cast<NodeId>(result.weight.size());
    result.weight.push_back(1);
    result.need.push_back(need[node]);
  }
  std::vector<Link> links;
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    for (const NodeId neighbour : graph.neighbours(node)) {
      const Link link{result.image[node], result.image[neighbour]};
      if (link.u < link.v && link.v != kNoNode) links.push_back(link);
    }
  }
  result.links = build_csr(static_cast<NodeId>(result.weight.size()), links);
  return result;
}

NodeFlags heaviest_component(const ContractedGraph& graph, const NodeFlags& member) {
  if (!graph.connected) return member;
  const std::vector<NodeId> component = number_components(graph.links, member);
  std::vector<std::uint32_t> sizes(graph.nodes());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (member[node]) sizes[component[node]] += graph.weight[node];
  }
  const auto heaviest = static_cast<NodeId>(std::ranges::max_element(sizes) - sizes.begin());
  NodeFlags kept(graph.nodes());
  for (NodeId node = 0; node < graph.nodes(); ++node) kept[node] = component[node] == heaviest;
  return kept;
}

NodeFlags anchors_of(const ContractedGraph& graph, const NodeFlags& member) {
  NodeFlags anchored(graph.nodes());
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (!member[node] || graph.need[node] == 0) continue;
    std::uint32_t inside = 0;
    for (const NodeId neighbour : graph.links.neighbours(node)) inside += member[neighbour];
    anchored[node] = inside < graph.need[node];
  }
  return anchored;
}

Survivors giant_held_by(const ContractedGraph& graph, const NodeFlags& anchored) {
  Survivors giant{heaviest_component(graph, core_held_by(graph.links, graph.need, anchored))};
  const NodeFlags needed = anchors_of(graph, giant.member);
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    giant.size += giant.member[node] * graph.weight[node];
    giant.anchors += needed[node];
  }
  return giant;
}

}  // namespace kperc
