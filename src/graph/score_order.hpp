#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "src/graph/random_sequence.hpp"

namespace kperc {

// Nodes by rising score. Those of score s are at [starts[s], starts[s + 1]).
struct ScoreOrder {
  explicit ScoreOrder(const std::vector<std::uint32_t>& scores)
      : nodes(scores.size()), starts(std::size_t{std::ranges::max(scores)} + 3) {
    for (const std::uint32_t score : scores) ++starts[score + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (NodeId node = 0; node < scores.size(); ++node) nodes[starts[scores[node] + 1]++] = node;
    starts.pop_back();
  }

  std::vector<NodeId> nodes;
  std::vector<std::uint32_t> starts;
};

// Hands out the node of highest score while scores fall, each step in constant time. It keeps the
// nodes that are left in order, and takes from the end.
class ScoreQueue {
 public:
  explicit ScoreQueue(const std::vector<std::uint32_t>& scores)
      : order_(scores), entries_(scores.size()), left_(static_cast<NodeId>(scores.size())) {
    std::vector<std::uint32_t> next = order_.starts;
    for (NodeId node = 0; node < left_; ++node)
      entries_[node] = {next[scores[node]]++, scores[node]};
  }

  [[nodiscard]] bool empty() const { return left_ == 0; }
  [[nodiscard]] bool holds(NodeId node) const { return entries_[node].place < left_; }
  [[nodiscard]] std::uint32_t score(NodeId node) const { return entries_[node].score; }

  // Any of the highest is as likely as another.
  NodeId take(RandomSequence& random) {
    while (order_.starts[top_] >= left_) --top_;
    const std::uint32_t first = order_.starts[top_];
    const NodeId node = order_.nodes[first + random.below(left_ - first)];
    move(node, --left_);
    return node;
  }

  // Of the node that was taken last, and at first the highest.
  [[nodiscard]] std::size_t top() const { return top_; }

  // `count` guesses at what `take` gives for this word after `takes` more. Each node that falls
  // from the highest score meanwhile moves the choice on by less than one place.
  [[nodiscard]] std::span<const NodeId> forecast(std::uint32_t word, std::uint32_t takes,
                                                 std::uint32_t count) const {
    const std::uint32_t first = order_.starts[top_];
    if (left_ < first + takes + count) return {};
    const std::uint32_t place = first + (std::uint64_t{word} * (left_ - first - takes) >> 32);
    return std::span(order_.nodes).subspan(place, std::min(count, left_ - place));
  }

  [[gnu::always_inline]] void prefetch_place(NodeId node) const {
    __builtin_prefetch(&order_.nodes[entries_[node].place]);
  }

  // By one, and only after a `take`.
  void lower(NodeId node) {
    const std::uint32_t place = order_.starts[entries_[node].score--]++;
    // Whoever stands first in a class is the next to be moved.
    __builtin_prefetch(&entries_[order_.nodes[std::min(place + kMovesAhead, left_)]]);
    move(node, place);
  }

  // Once it is empty: N - 1 for the node that was taken first.
  void write_ranks(std::span<std::uint32_t> ranks) const {
    std::ranges::transform(entries_, ranks.begin(), &Entry::place);
  }

 private:
  static constexpr std::uint32_t kMovesAhead = 6;

  // Side by side, since a step reads both.
  struct Entry {
    std::uint32_t place;
    std::uint32_t score;
  };

  void move(NodeId node, std::uint32_t place) {
    const NodeId other = order_.nodes[place];
    const std::uint32_t vacated = entries_[node].place;
    order_.nodes[vacated] = other;
    entries_[other].place = vacated;
    order_.nodes[place] = node;
    entries_[node].place = place;
  }

  ScoreOrder order_;
  std::vector<Entry> entries_;
  NodeId left_;
  // No node that is left scores higher.
  std::size_t top_ = order_.starts.size() - 2;
};

}  // namespace kperc
