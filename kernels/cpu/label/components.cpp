#include "kernels/cpu/label/components.hpp"

#include <utility>

namespace kperc::cpu {
namespace {

constexpr std::uint32_t kLongRun = 16;

}  // namespace

Components::Components(LaneSpace& space, std::uint32_t giant, bool all_parts)
    : states_(space.states.data()),
      parents_(space.parents.data()),
      gathered_(space.gathered.data()),
      of_size_(all_parts ? space.counters.data() : nullptr),
      giant_(giant) {}

inline NodeId Components::root_of(NodeId node) {
  while (parents_[node] >= 0) {
    const auto parent = static_cast<NodeId>(parents_[node]);
    if (parents_[parent] < 0) return parent;
    parents_[node] = parents_[parent];
    node = static_cast<NodeId>(parents_[parent]);
  }
  return node;
}

inline void Components::note_small(NodeId root) {
  const std::uint32_t size = size_of(root);
  if (size > top_small_) {
    if (of_size_ != nullptr) std::fill(of_size_ + top_small_ + 1, of_size_ + size + 1, 0);
    top_small_ = size;
    top_node_ = root;
  }
  if (of_size_ == nullptr) return;
  ++of_size_[size];
  small_squares_ += std::uint64_t{size} * size;
}

inline void Components::forget_small(NodeId root) {
  if (of_size_ == nullptr) return;
  --of_size_[size_of(root)];
  small_squares_ -= std::uint64_t{size_of(root)} * size_of(root);
}

inline NodeId Components::merge(NodeId root, NodeId other) {
  if (parents_[other] <= parents_[root]) std::swap(root, other);
  parents_[root] += parents_[other];
  parents_[other] = static_cast<std::int32_t>(root);
  return root;
}

// Along a chain or a strip, node after node touches one component and nothing else. This adds
// those that do, with no search for a root, and returns how many.
[[gnu::noinline]] std::size_t Components::extend_run(const Rows rows, NodeId root,
                                                     std::span<const NodeId> nodes,
                                                     std::uint64_t& links) {
  std::uint8_t* const states = states_;
  std::int32_t* const parents = parents_;
  const auto touches_root_alone = [=](std::span<const NodeId> row) {
    bool touches = false;
    for (const NodeId neighbour : row) {
      if (states[neighbour] == kAbsent) continue;
      if (states[neighbour] != kSmall || parents[neighbour] != static_cast<std::int32_t>(root))
        return false;
      touches = true;
    }
    return touches;
  };
  std::size_t count = 0;
  std::uint64_t read = 0;
  for (const NodeId node : nodes) {
    const std::span<const NodeId> row = rows[node];
    if (!touches_root_alone(row)) break;
    states[node] = kSmall;
    parents[node] = static_cast<std::int32_t>(root);
    read += row.size();
    ++count;
  }
  parents[root] -= static_cast<std::int32_t>(count);
  links += read;
  return count;
}

template <bool kLeaves>
std::uint64_t Components::add_nodes(const Rows& graph_rows, std::span<const NodeId> nodes) {
  // Stores of bytes may alias anything, so whatever the loop needs is kept in locals.
  const Rows rows = graph_rows;
  std::uint8_t* const states = states_;
  NodeId* const small = gathered_;
  std::uint64_t links = 0;
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    rows.prefetch_ahead(nodes, index);
    const NodeId node = nodes[index];
    unsigned touches = 0;
    std::size_t small_count = 0;
    std::uint32_t leaves = 0;
    const std::span<const NodeId> row = rows[node];
    for (const NodeId neighbour : row) {
      const unsigned state = states[neighbour];
      touches |= state;
      small[small_count] = neighbour;
      small_count += state & kSmall;
      if constexpr (kLeaves) leaves += state / kLeaf;
    }
    links += row.size();
    if (touches == kGiant) {
      states[node] = kGiant;
      ++giant_;
      continue;
    }

    leaves_ += leaves;
    states[node] = kSmall;
    NodeId root = node;
    parents_[node] = -1 - static_cast<std::int32_t>(leaves);
    for (const NodeId neighbour : std::span(small, small_count)) {
      const NodeId other = root_of(neighbour);
      if (states[other] == kGiant) {
        touches |= kGiant;
      } else if (other != root) {
        forget_small(other);
        root = merge(root, other);
      }
    }
    if ((touches & kGiant) == 0) {
      if (size_of(root) >= kLongRun && index + 1 < nodes.size() && nodes[index + 1] == node + 1) {
        index += extend_run(rows, root, nodes.subspan(index + 1), links);
      }
      note_small(root);
      continue;
    }
    giant_ += size_of(root);
    states[root] = states[node] = kGiant;
    for (const NodeId neighbour : std::span(small, small_count)) states[neighbour] = kGiant;
  }
  return links;
}

std::uint64_t Components::add_with_leaves(const Rows& rows, std::span<const NodeId> nodes) {
  return add_nodes<true>(rows, nodes);
}

std::uint64_t Components::extend(const Rows& rows, std::span<const NodeId> arrivals,
                                 std::size_t present) {
  // Between looks for a new giant.
  constexpr std::size_t kFewestAdded = 64;
  std::uint64_t links = 0;
  while (present < arrivals.size()) {
    const std::size_t count =
        std::min(arrivals.size() - present, std::max(kFewestAdded, present / 8));
    links += add_nodes<false>(rows, arrivals.subspan(present, count));
    present += count;
    follow_largest(arrivals.first(present));
  }
  return links;
}

void Components::follow_largest(std::span<const NodeId> present) {
  // A change reads every present node, so it must be rare.
  if (top_small_ / 4 <= giant_ || top_small_ <= present.size() / 32) return;
  if (states_[top_node_] == kGiant) return;
  const NodeId largest = root_of(top_node_);
  if (states_[largest] == kGiant) return;
  forget_small(largest);

  // The old giant becomes a tree under a temporary mark, so that its members are still recognised.
  constexpr std::uint8_t kOldGiant = kGiant | kSmall;
  constexpr std::uint8_t kNewGiant = 4;
  for (const NodeId node : present) {
    const NodeId root = states_[node] == kGiant ? node : root_of(node);
    if ((states_[root] & kGiant) != 0) {
      states_[node] = kOldGiant;
    } else if (root == largest) {
      states_[node] = kNewGiant;
    }
  }
  const std::uint32_t old_size = std::exchange(giant_, size_of(largest));
  NodeId old_root = kNoNode;
  for (const NodeId node : present) {
    if (states_[node] == kNewGiant) states_[node] = kGiant;
    if (states_[node] != kOldGiant) continue;
    states_[node] = kSmall;
    parents_[node] = static_cast<std::int32_t>(old_root == kNoNode ? 0U - old_size : old_root);
    if (old_root == kNoNode) old_root = node;
  }
  if (old_root != kNoNode) note_small(old_root);
}

Parts Components::parts() {
  if (of_size_ == nullptr) return {std::max(giant_, top_small_)};
  const std::uint64_t squares = small_squares_ + std::uint64_t{giant_} * giant_;
  const auto size_held_from = [&](std::uint32_t size) {
    while (size > 0 && of_size_[size] == 0) --size;
    return size;
  };
  top_small_ = size_held_from(top_small_);
  if (top_small_ <= giant_) return {giant_, top_small_, squares};
  const std::uint32_t next = of_size_[top_small_] > 1 ? top_small_ : size_held_from(top_small_ - 1);
  return {top_small_, std::max(giant_, next), squares};
}

}  // namespace kperc::cpu
