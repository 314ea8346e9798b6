#include "src/optimize/connected_set.hpp"

#include <algorithm>
#include <utility>

namespace kperc {
namespace {

// The level of a node outside the set, or of a member whose way to the root is in doubt.
constexpr std::uint32_t kNoLevel = ~0U;
// A change in anchors that no noise overcomes.
constexpr std::int32_t kForbidden = 1 << 24;
// A node stays if more members than this hang on it.
constexpr std::size_t kMostLoose = 2048;
// Beside the cost of passing a node in a sweep.
constexpr std::uint64_t kRowWork = 8;
constexpr std::uint64_t kLinkWork = 2;

}  // namespace

ConnectedSet::ConnectedSet(const ContractedGraph& graph, const NodeFlags& start)
    : graph_(graph), member_(graph.nodes()), nodes_(graph.nodes()), change_(graph.nodes()) {
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    nodes_[node].need = graph.need[node];
    change_[node] = own_change(node);
  }
  for (NodeId node = 0; node < graph.nodes(); ++node) {
    if (start[node]) flip(node);
  }
  move_root(0);
}

inline std::span<const NodeId> ConnectedSet::visit(NodeId node) {
  work_ += kRowWork + kLinkWork * graph_.links.degree(node);
  return graph_.links.neighbours(node);
}

inline bool ConnectedSet::is_anchor(NodeId node) const {
  return nodes_[node].inside < nodes_[node].need;
}

inline std::int32_t ConnectedSet::own_change(NodeId node) const {
  if (member_[node]) return nodes_[node].need == 0 ? kForbidden : -std::int32_t{is_anchor(node)};
  return nodes_[node].inside == 0 && graph_.connected ? kForbidden : std::int32_t{is_anchor(node)};
}

// What `node` adds to a neighbour's change: it becomes an anchor if it has no member to spare, and
// stops being one if it lacks just one.
inline std::int32_t ConnectedSet::change_next_to(NodeId node, bool for_member) const {
  const Node& state = nodes_[node];
  if (!member_[node]) return 0;
  return for_member ? state.inside == state.need : -std::int32_t{state.inside + 1 == state.need};
}

inline void ConnectedSet::tell_neighbours(NodeId node, std::int32_t sign) {
  const std::int32_t changes[] = {sign * change_next_to(node, false),
                                  sign * change_next_to(node, true)};
  if (changes[0] == changes[1]) return;
  for (const NodeId neighbour : visit(node)) change_[neighbour] += changes[member_[neighbour]];
}

void ConnectedSet::flip(NodeId node) {
  tell_neighbours(node, -1);
  member_[node] ^= 1;
  const std::int64_t step = member_[node] ? 1 : -1;
  size_ += step * graph_.weight[node];
  anchors_ += step * is_anchor(node);
  for (const NodeId neighbour : visit(node)) {
    tell_neighbours(neighbour, -1);
    change_[neighbour] -= own_change(neighbour);
    anchors_ -= member_[neighbour] & is_anchor(neighbour);
    nodes_[neighbour].inside += step;
    anchors_ += member_[neighbour] & is_anchor(neighbour);
    change_[neighbour] += own_change(neighbour);
    tell_neighbours(neighbour, 1);
  }
  tell_neighbours(node, 1);
  std::int32_t change = own_change(node);
  for (const NodeId neighbour : visit(node)) change += change_next_to(neighbour, member_[node]);
  change_[node] = change;
}

void ConnectedSet::move_root(std::int64_t index) {
  if (!graph_.connected) return;
  NodeId root = 0;
  while ((index -= member_[root] * graph_.weight[root]) >= 0) ++root;
  for (Node& node : nodes_) {
    node.level = kNoLevel;
    node.stays = false;
  }
  nodes_[root].level = 0;
  nodes_[root].stays = true;
  queue_.assign(1, root);
  for (std::size_t next = 0; next < queue_.size();) {
    const NodeId node = queue_[next++];
    for (const NodeId neighbour : visit(node)) {
      if (!member_[neighbour] || nodes_[neighbour].level != kNoLevel) continue;
      nodes_[neighbour].level = nodes_[node].level + 1;
      queue_.push_back(neighbour);
    }
  }
}

inline std::uint32_t ConnectedSet::lowest_level_around(NodeId node) {
  std::uint32_t lowest = kNoLevel;
  for (const NodeId neighbour : visit(node)) lowest = std::min(lowest, nodes_[neighbour].level);
  return lowest;
}

// Takes the level from `node`, and from every member that is left without a lower neighbour.
bool ConnectedSet::loosen_from(NodeId node) {
  loose_.assign(1, {node, std::exchange(nodes_[node].level, kNoLevel)});
  for (std::size_t next = 0; next < loose_.size();) {
    if (loose_.size() > kMostLoose) return false;
    const Loose lower = loose_[next++];
    for (const NodeId neighbour : visit(lower.node)) {
      std::uint32_t& level = nodes_[neighbour].level;
      if (level == kNoLevel || level <= lower.level) continue;
      if (lowest_level_around(neighbour) < level) continue;
      loose_.push_back({neighbour, std::exchange(level, kNoLevel)});
    }
  }
  return true;
}

// Gives new levels to the loose members that have another way to the root.
void ConnectedSet::reattach_loose() {
  const NodeId leaving = loose_.front().node;
  for (const Loose& loose : std::span(loose_).subspan(1)) {
    if (nodes_[loose.node].level != kNoLevel) continue;
    const std::uint32_t lowest = lowest_level_around(loose.node);
    if (lowest == kNoLevel) continue;
    nodes_[loose.node].level = lowest + 1;
    queue_.assign(1, loose.node);
    for (std::size_t next = 0; next < queue_.size();) {
      const NodeId node = queue_[next++];
      for (const NodeId neighbour : visit(node)) {
        if (!member_[neighbour] || nodes_[neighbour].level != kNoLevel) continue;
        if (neighbour == leaving) continue;
        nodes_[neighbour].level = nodes_[node].level + 1;
        queue_.push_back(neighbour);
      }
    }
  }
}

// The members that `node` cuts off leave with it, if that costs less energy than `slack`.
void ConnectedSet::try_to_leave(NodeId node, std::int64_t price, std::int64_t slack) {
  if (loosen_from(node)) {
    reattach_loose();
    std::int64_t lost = 0;
    std::int64_t change = 0;
    for (const Loose& loose : loose_) {
      if (nodes_[loose.node].level != kNoLevel) continue;
      lost += graph_.weight[loose.node];
      change -= is_anchor(loose.node);
    }
    for (const NodeId neighbour : visit(node)) {
      if (nodes_[neighbour].level != kNoLevel) change += change_next_to(neighbour, true);
    }
    // A part that is cut off seldom comes back, so noise alone does not drop it.
    if (price * change + kUnit * lost < (lost == 1 ? slack : 0)) {
      for (const Loose& loose : loose_) {
        if (nodes_[loose.node].level == kNoLevel) flip(loose.node);
      }
      return;
    }
  }
  for (const Loose& loose : loose_) nodes_[loose.node].level = loose.level;
  nodes_[node].stays = true;
}

void ConnectedSet::sweep(std::int64_t price, std::int64_t temperature,
                         std::span<const std::uint16_t> noise) {
  const NodeId nodes = graph_.nodes();
  const std::int32_t* const change = change_.data();
  const std::uint8_t* const member = member_.data();
  work_ += nodes;
  for (NodeId node = 0; node < nodes; ++node) {
    const std::int64_t slack = temperature * noise[node] >> 8;
    if (price * change[node] + 2 * kUnit * member[node] - kUnit >= slack) [[likely]]
      continue;
    if (!graph_.connected) {
      flip(node);
    } else if (!member[node]) {
      nodes_[node].level = lowest_level_around(node) + 1;
      flip(node);
    } else if (!nodes_[node].stays) {
      try_to_leave(node, price, slack);
    }
  }
}

}  // namespace kperc
