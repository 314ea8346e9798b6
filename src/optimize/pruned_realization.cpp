#include "src/optimize/pruned_realization.hpp"

#include <algorithm>

namespace kperc {
namespace {

// Links that one node's cascade may visit, beyond its own.
constexpr std::uint32_t kCascadeLinks = 512;
// After this many passes' worth of visits, a realization stops looking for parts that are cut off.
constexpr std::uint64_t kMostPasses = 64;

}  // namespace

inline std::span<const NodeId> PrunedRealization::visit(NodeId node) {
  visits_ += 4 + graph_.degree(node);
  return graph_.neighbours(node);
}

void PrunedRealization::prune(std::span<const std::uint32_t> spared, unsigned lane,
                              const NodeFlags& anchored) {
  const NodeId nodes = graph_.nodes();
  visits_ = 2 * std::uint64_t{nodes};
  // Branches here would be as random as the failures, so a node is always written to the queue.
  queue_.resize(nodes + 1);
  std::uint32_t queued = 0;
  for (NodeId node = 0; node < nodes; ++node) {
    const bool failed = (spared[node] >> lane & 1U) == 0;
    const bool held = anchored[node] != 0;
    const bool gone = failed && !held;
    nodes_[node] = {gone ? kFailed : kInCore, graph_.degree(node), 0, held};
    queue_[queued] = node;
    queued += gone;
  }
  for (std::uint32_t next = 0; next < queued; ++next) {
    for (const NodeId neighbour : visit(queue_[next])) --nodes_[neighbour].degree;
  }
  queued = 0;
  const auto check = [&](NodeId node) {
    Node& state = nodes_[node];
    const bool leaves =
        (state.removed_at == kInCore) & !state.anchored & (state.degree < needs_[node]);
    queue_[queued] = node;
    queued += leaves;
    state.removed_at = leaves ? queued : state.removed_at;
  };
  for (NodeId node = 0; node < nodes; ++node) check(node);
  for (std::uint32_t next = 0; next < queued;) {
    for (const NodeId neighbour : visit(queue_[next++])) {
      nodes_[neighbour].degree -= nodes_[neighbour].removed_at > next;
      check(neighbour);
    }
  }

  if (objective_ == Objective::kCore) return;
  places_.assign(nodes, {});
  components_.clear();
  giant_ = second_ = 0;
  for (NodeId root = 0; root < nodes; ++root) {
    if (in_core(root) && places_[root].component == kNoNode) label_from(root);
  }
}

void PrunedRealization::label_from(NodeId root) {
  const auto label = static_cast<NodeId>(components_.size());
  places_[root].component = label;
  queue_[0] = root;
  std::uint32_t size = 1;
  for (std::uint32_t next = 0; next < size; ++next) {
    const std::uint32_t depth = places_[queue_[next]].depth + 1;
    // Nodes outside the core get a place too, which is never read.
    for (const NodeId neighbour : visit(queue_[next])) {
      Place& place = places_[neighbour];
      const bool fresh = place.component == kNoNode;
      place.component = label;
      place.depth = fresh ? depth : place.depth;
      place.parents += place.depth == depth;
      queue_[size] = neighbour;
      size += fresh & in_core(neighbour);
    }
  }
  components_.push_back({size});
  second_ = std::max(second_, std::min(size, giant_));
  giant_ = std::max(giant_, size);
}

Presence PrunedRealization::gain_of(NodeId anchor) {
  gather_hopefuls(anchor);
  if (movers_.size() > 1) prune_hopefuls();
  std::uint32_t degree = 0;
  for (const NodeId neighbour : visit(anchor))
    degree += in_core(neighbour) | nodes_[neighbour].moves;
  std::uint32_t size = 0;
  for (const NodeId node : movers_) {
    if (!std::exchange(nodes_[node].moves, false)) continue;
    ++size;
    if (objective_ == Objective::kCore) continue;
    for (const NodeId neighbour : visit(node)) {
      if (!in_core(neighbour)) continue;
      Component& component = components_[places_[neighbour].component];
      if (std::exchange(component.joined_by, anchor) != anchor) size += component.size;
    }
  }
  return {size - std::min(size, giant_), degree < needs_[anchor]};
}

void PrunedRealization::admit_hopeful(NodeId node) {
  movers_.push_back(node);
  nodes_[node].moves = true;
  for (const NodeId neighbour : visit(node)) {
    Node& later = nodes_[neighbour];
    if (in_core(neighbour) || later.removed_at <= nodes_[node].removed_at) continue;
    if (later.support++ == 0) queue_.push_back(neighbour);
    if (later.degree + later.support == needs_[neighbour])
      waiting_.emplace(later.removed_at, neighbour);
  }
}

// Replays the pruning from the anchor on: a node is hopeful if it would have survived its turn.
void PrunedRealization::gather_hopefuls(NodeId anchor) {
  movers_.clear();
  queue_.clear();
  admit_hopeful(anchor);
  std::uint32_t links_left = kCascadeLinks;
  while (!waiting_.empty()) {
    const NodeId node = waiting_.top().second;
    waiting_.pop();
    if (graph_.degree(node) > links_left) continue;
    links_left -= graph_.degree(node);
    admit_hopeful(node);
  }
  for (const NodeId node : queue_) nodes_[node].support = 0;
}

// The anchor comes first, and stays.
void PrunedRealization::prune_hopefuls() {
  const auto followers = std::span(movers_).subspan(1);
  queue_.clear();
  for (const NodeId node : followers) {
    for (const NodeId neighbour : visit(node)) {
      nodes_[node].support += in_core(neighbour) | nodes_[neighbour].moves;
    }
    if (nodes_[node].support < needs_[node]) queue_.push_back(node);
  }
  for (std::size_t next = 0; next < queue_.size(); ++next) {
    nodes_[queue_[next]].moves = false;
    for (const NodeId neighbour : visit(queue_[next])) {
      if (!nodes_[neighbour].moves || neighbour == movers_.front()) continue;
      if (nodes_[neighbour].support-- == needs_[neighbour]) queue_.push_back(neighbour);
    }
  }
  for (const NodeId node : followers) nodes_[node].support = 0;
}

Presence PrunedRealization::loss_of(NodeId anchor) {
  const bool needs_anchor = nodes_[anchor].degree < needs_[anchor];
  if (objective_ == Objective::kCore) {
    gather_leavers(anchor);
    for (const NodeId node : movers_) nodes_[node].moves = false;
    return {static_cast<std::uint32_t>(movers_.size()), needs_anchor};
  }
  if (components_[places_[anchor].component].size < giant_) return {};
  gather_leavers(anchor);
  loose_.clear();
  if (visits_ < kMostPasses * (graph_.targets.size() + 4 * nodes_.size())) loosen();
  const std::uint32_t left = std::max(largest_remainder(), second_);
  for (const NodeId node : movers_) nodes_[node].moves = false;
  for (const NodeId node : loose_) nodes_[node].loose = false;
  return {giant_ - left, needs_anchor};
}

void PrunedRealization::gather_leavers(NodeId anchor) {
  movers_.assign(1, anchor);
  nodes_[anchor].moves = true;
  queue_.clear();
  std::uint32_t links_left = kCascadeLinks;
  for (std::size_t next = 0; next < movers_.size(); ++next) {
    for (const NodeId neighbour : visit(movers_[next])) {
      Node& state = nodes_[neighbour];
      if (!in_core(neighbour) || state.anchored || state.moves) continue;
      if (state.support++ == 0) queue_.push_back(neighbour);
      if (state.degree - state.support >= needs_[neighbour] ||
          graph_.degree(neighbour) > links_left)
        continue;
      links_left -= graph_.degree(neighbour);
      state.moves = true;
      movers_.push_back(neighbour);
    }
  }
  for (const NodeId node : queue_) nodes_[node].support = 0;
}

bool PrunedRealization::has_rooted_neighbour(NodeId node) {
  return std::ranges::any_of(graph_.neighbours(node), [&](NodeId neighbour) {
    ++visits_;
    return in_core(neighbour) && !nodes_[neighbour].moves && !nodes_[neighbour].loose &&
           places_[neighbour].depth <= places_[node].depth;
  });
}

// A node that loses all its parents is loose. Taken by rising depth, most of them are found to hang
// on a neighbour of their own depth, which ends the search there.
void PrunedRealization::loosen() {
  queue_.clear();
  const auto orphan_children = [&](NodeId node) {
    for (const NodeId neighbour : visit(node)) {
      Node& state = nodes_[neighbour];
      if (!in_core(neighbour) || state.moves) continue;
      if (places_[neighbour].depth != places_[node].depth + 1) continue;
      if (state.support++ == 0) queue_.push_back(neighbour);
      if (state.support < places_[neighbour].parents) continue;
      state.loose = true;
      waiting_.emplace(places_[neighbour].depth, neighbour);
    }
  };
  for (const NodeId node : movers_) orphan_children(node);
  while (!waiting_.empty()) {
    const NodeId node = waiting_.top().second;
    waiting_.pop();
    nodes_[node].loose = !has_rooted_neighbour(node);
    if (!nodes_[node].loose) continue;
    loose_.push_back(node);
    orphan_children(node);
  }
  for (const NodeId node : queue_) nodes_[node].support = 0;
}

// The largest part of the giant without the leavers. A group of loose nodes is a part of its own,
// unless it touches a node that still reaches the root.
std::uint32_t PrunedRealization::largest_remainder() {
  auto rooted = static_cast<std::uint32_t>(giant_ - movers_.size());
  std::uint32_t largest = 0;
  for (const NodeId first : loose_) {
    if (std::exchange(nodes_[first].support, 1) != 0) continue;
    queue_.assign(1, first);
    bool attached = false;
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      for (const NodeId neighbour : visit(queue_[next])) {
        Node& state = nodes_[neighbour];
        attached |= in_core(neighbour) && !state.moves && !state.loose;
        if (state.loose && std::exchange(state.support, 1) == 0) queue_.push_back(neighbour);
      }
    }
    if (attached) continue;
    rooted -= queue_.size();
    largest = std::max<std::uint32_t>(largest, queue_.size());
  }
  for (const NodeId node : loose_) nodes_[node].support = 0;
  return std::max(rooted, largest);
}

}  // namespace kperc
