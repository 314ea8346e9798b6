#include "src/optimize/combine.hpp"

#include <algorithm>
#include <span>
#include <vector>

namespace kperc {
namespace {

// The knapsack is solved exactly for this many items on each side of where the greedy choice ends.
constexpr std::size_t kExactItems = 64;

// What taking a region from the other set adds.
struct Region {
  std::int64_t size = 0;
  std::int64_t anchors = 0;
  bool taken = false;
};

// Each region adds size and anchors, or takes both away; its `taken` is the choice with fewer.
// Turns those round that add most size for at most `room` anchors.
void fill_knapsack(std::vector<Region*> items, std::int64_t room) {
  const auto value = [](const Region* item) { return std::abs(item->size); };
  const auto cost = [](const Region* item) { return std::abs(item->anchors); };
  std::ranges::stable_sort(items, [&](const Region* a, const Region* b) {
    return value(a) * cost(b) > value(b) * cost(a);
  });
  std::size_t fitting = 0;
  for (std::int64_t left = room; fitting < items.size(); ++fitting) {
    left -= cost(items[fitting]);
    if (left < 0) break;
  }
  const std::size_t first = fitting - std::min(fitting, kExactItems);
  for (Region* item : std::span(items).first(first)) {
    item->taken = !item->taken;
    room -= cost(item);
  }

  const auto open =
      std::span(items).subspan(first, std::min(items.size() - first, 2 * kExactItems));
  std::vector<std::int64_t> best(room + 1);
  std::vector<std::vector<bool>> used(open.size(), std::vector<bool>(room + 1));
  for (std::size_t index = 0; index < open.size(); ++index) {
    for (std::int64_t left = room; left >= cost(open[index]); --left) {
      const std::int64_t with = best[left - cost(open[index])] + value(open[index]);
      used[index][left] = with > best[left];
      best[left] = std::max(best[left], with);
    }
  }
  for (std::size_t index = open.size(); index-- > 0;) {
    if (!used[index][room]) continue;
    open[index]->taken = !open[index]->taken;
    room -= cost(open[index]);
  }
}

void choose_regions(std::vector<Region>& regions, std::int64_t room) {
  std::vector<Region*> trades;
  for (Region& region : regions) {
    // Of equal choices it takes the new one, so that the search moves on.
    region.taken = region.anchors < 0 || (region.anchors == 0 && region.size >= 0);
    if (region.taken) room -= region.anchors;
    if (region.size * region.anchors > 0) trades.push_back(&region);
  }
  fill_knapsack(std::move(trades), room);
}

}  // namespace

Survivors combine(const ContractedGraph& graph, const Survivors& base, const NodeFlags& other,
                  std::int64_t budget) {
  const NodeId nodes = graph.nodes();
  NodeFlags shared(nodes);
  for (NodeId node = 0; node < nodes; ++node) shared[node] = base.member[node] & other[node];
  // Every region hangs on the trunk by itself, so any choice of regions is connected.
  const NodeFlags trunk = heaviest_component(graph, shared);
  // Whether these are anchors depends on the regions next to them, which ties those together.
  const NodeFlags dependent = anchors_of(graph, trunk);
  const NodeFlags anchors_before = anchors_of(graph, base.member);
  const NodeFlags anchors_after = anchors_of(graph, other);
  const auto varies = [&](NodeId node) {
    return trunk[node] ? dependent[node] : base.member[node] | other[node];
  };

  std::vector<Region> regions;
  std::vector<NodeId> region_of(nodes, kNoNode);
  std::vector<NodeId> reached;
  for (NodeId root = 0; root < nodes; ++root) {
    if (trunk[root] || !varies(root) || region_of[root] != kNoNode) continue;
    region_of[root] = static_cast<NodeId>(regions.size());
    Region& region = regions.emplace_back();
    reached.assign(1, root);
    for (std::size_t next = 0; next < reached.size();) {
      const NodeId node = reached[next++];
      region.size += std::int64_t{graph.weight[node]} * (other[node] - base.member[node]);
      region.anchors += anchors_after[node] - anchors_before[node];
      for (const NodeId neighbour : graph.links.neighbours(node)) {
        if (!varies(neighbour) || region_of[neighbour] != kNoNode) continue;
        if (trunk[node] && trunk[neighbour]) continue;
        region_of[neighbour] = region_of[root];
        reached.push_back(neighbour);
      }
    }
  }

  choose_regions(regions, budget - base.anchors);
  NodeFlags anchored = anchors_before;
  for (NodeId node = 0; node < nodes; ++node) {
    if (region_of[node] != kNoNode && regions[region_of[node]].taken) {
      anchored[node] = anchors_after[node];
    }
  }
  return giant_held_by(graph, anchored);
}

}  // namespace kperc
