// The mutual components: the largest sets that are their own core and are connected in every layer.
//
// All lanes follow one set, which a flood in each layer and pruning cut down in turns. Neither ever
// cuts through a mutual component, so each lies wholly in what is left or wholly in what the floods
// dropped. Of the dropped nodes hardly any have a dropped neighbour in every layer, and those few
// are split exactly, one realization at a time. Components of one node are counted apart.
#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "kernels/cpu/label/label.hpp"
#include "kernels/cpu/planes/prune.hpp"
#include "kernels/cpu/simd/planes.hpp"

namespace kperc::cpu {
namespace {

// A single lane goes over its nodes several times, which makes all lanes at once worth more.
constexpr double kMutualPasses = 6;
constexpr unsigned kFewestMutualLanes = 4;

// Splits and prunes sets of one lane's nodes until they no longer change.
class Refinement {
 public:
  Refinement(const Batch& batch, const LaneSpace& space, const Word* reinforced, const Word* others)
      : batch_(batch),
        rows_(batch.graph.rows),
        reinforced_(reinforced),
        others_(others),
        marks_(space.states.data()),
        found_(space.order.data()) {
    std::fill_n(marks_, batch.layout.padded_nodes, 0);
  }

  // Calls take(nodes) for each mutual component of two or more, which stays in place in `nodes`.
  template <class Take>
  void run(std::span<NodeId> nodes, const Take& take) {
    for (waiting_ = {{nodes}}; !waiting_.empty();) {
      batch_.job.throw_if_stopped();
      Set set = waiting_.back();
      waiting_.pop_back();
      if (set.connected == rows_.layers) {
        take(set.nodes);
        continue;
      }
      for (const NodeId node : set.nodes) marks_[node] = kInside;
      if (!set.is_core && prune(set.nodes)) set.connected = 0;
      split(set);
    }
  }

  [[nodiscard]] bool needs_nothing(NodeId node) const {
    std::uint32_t layer = 0;
    while (layer < rows_.layers && need(node, layer) == 0) ++layer;
    return layer == rows_.layers;
  }

 private:
  [[nodiscard]] std::uint32_t need(NodeId node, std::uint32_t layer) const {
    if (has_node(reinforced_, node)) return 0;
    return others_ != nullptr && has_node(others_, node) ? batch_.rule.other_k
                                                         : batch_.rule.need(node, layer);
  }

  enum Mark : std::uint8_t { kInside = 1, kSuspect = 2 };

  struct Set {
    std::span<NodeId> nodes;
    // The layer to try next, and how many before it the set is connected in.
    std::uint32_t layer = 0;
    std::uint32_t connected = 0;
    bool is_core = false;
  };

  // Even a reinforced node needs a neighbour, or it could not be connected.
  [[nodiscard]] bool has_its_needs(NodeId node) const {
    for (std::uint32_t layer = 0; layer < rows_.layers; ++layer) {
      std::uint32_t inside = 0;
      for (const NodeId neighbour : rows_.layer(layer)[node]) inside += marks_[neighbour] & kInside;
      if (inside < std::max(need(node, layer), 1U)) return false;
    }
    return true;
  }

  // Returns whether it removed any.
  bool prune(std::span<const NodeId> nodes) {
    bool removed = false;
    for (const NodeId node : nodes) marks_[node] |= kSuspect;
    for (; !nodes.empty(); nodes = suspects_) {
      next_suspects_.clear();
      for (const NodeId node : nodes) {
        marks_[node] = kInside;
        if (has_its_needs(node)) continue;
        marks_[node] = 0;
        removed = true;
        for (const NodeId neighbour : rows_[node]) {
          if (marks_[neighbour] != kInside) continue;
          marks_[neighbour] |= kSuspect;
          next_suspects_.push_back(neighbour);
        }
      }
      suspects_.swap(next_suspects_);
    }
    return removed;
  }

  // Into its components in one layer, which clears the marks.
  void split(const Set& set) {
    const Rows rows = rows_.layer(set.layer);
    const std::size_t before = waiting_.size();
    std::size_t tail = 0;
    for (const NodeId root : set.nodes) {
      if (std::exchange(marks_[root], 0) == 0) continue;
      const std::size_t first = tail;
      found_[tail++] = root;
      for (std::size_t head = first; head < tail; ++head) {
        rows.prefetch_ahead({found_, tail}, head);
        for (const NodeId neighbour : rows[found_[head]]) {
          found_[tail] = neighbour;
          tail += std::exchange(marks_[neighbour], 0);
        }
      }
      waiting_.push_back(
          {set.nodes.subspan(first, tail - first), (set.layer + 1) % rows_.layers, 1});
    }
    std::copy_n(found_, tail, set.nodes.begin());
    if (waiting_.size() != before + 1) return;
    waiting_.back().connected = set.connected + 1;
    waiting_.back().is_core = true;
  }

  const Batch& batch_;
  Rows rows_;
  const Word* reinforced_;
  const Word* others_;
  std::uint8_t* marks_;
  NodeId* found_;
  std::vector<Set> waiting_;
  std::vector<NodeId> suspects_;
  std::vector<NodeId> next_suspects_;
};

double count_bits(const Batch& batch, const Word* plane) {
  const LaneCounts counts = batch.count(plane);
  return std::reduce(counts.begin(), counts.end(), 0.0);
}

// Takes out nodes that lack a neighbour in some layer, for as long as that pays.
void thin_out(Batch& batch, Word* plane) {
  prune_in_rounds(batch, {.rule = {.k = 1, .layers = batch.rule.layers}}, plane,
                  cost::of_removal(batch) * 2);
}

// Returns false if it gave up.
bool prune_set(Batch& batch, Word* set) {
  return batch.rule.most() == 0 ||
         prune_in_rounds(batch, batch.pruning(), set, kMutualPasses * cost::of_removal(batch));
}

// Returns false once it has taken as long as single lanes would for the whole set.
bool flood_layer(Batch& batch, std::uint32_t layer, const Word* set, double bits,
                 std::size_t spacing, Word* reached) {
  double allowed = bits * kMutualPasses * cost::of_joining(batch);
  return flood(batch, batch.graph.rows.layer(layer), set, spacing, reached,
               [&](const Round& round) { return (allowed -= round.cost) > 0; });
}

// Nodes can hold each other up although one layer joins them only in small pieces. A flood from
// scattered nodes parts those pieces into two halves, each too sparse to stand alone.
void shatter(Batch& batch, Word* rest, Word* half, std::uint32_t layer) {
  constexpr std::size_t kSpacing = 9;
  constexpr double kRoundsSpent = 8;
  thin_out(batch, rest);
  double bits = count_bits(batch, rest);
  for (std::uint32_t turn = 0, failures = 0; failures < 2; ++turn) {
    if (bits * 2 * cost::of_joining(batch) < kRoundsSpent * cost::of_full_round(batch) ||
        !flood_layer(batch, layer, rest, bits, kSpacing + turn, half))
      return;
    batch.combine(rest, half, std::bit_xor());
    thin_out(batch, rest);
    thin_out(batch, half);
    batch.combine(rest, half, std::bit_or());
    const double before = std::exchange(bits, count_bits(batch, rest));
    if (3 * bits < 2 * before) continue;
    ++failures;
    layer = (layer + 1) % batch.rule.layers;
  }
}

// Leaves one mutual component or none in each lane of `set`, or returns false. `rest` gets all that
// may hold others, and `broken` the layer whose flood dropped the largest share.
bool follow_one_set(Batch& batch, Word*& set, Word*& reached, Word* rest, std::uint32_t& broken) {
  const std::uint32_t layers = batch.rule.layers;
  const bool has_needs = batch.rule.most() > 0;
  // Among nodes this sparse, few have a neighbour in every layer.
  const double sparse = 0.5 * layers / (batch.mean_degree() + 1) *
                        static_cast<double>(batch.layout.nodes) * batch.lanes.size();
  if (!has_needs) thin_out(batch, set);
  double bits = count_bits(batch, set);
  double dropped = 0;
  double least_kept = 1;
  for (std::uint32_t layer = 0, connected = 0; connected < layers && bits > 0;
       layer = (layer + 1) % layers) {
    if (!flood_layer(batch, layer, set, bits, 0, reached)) return false;
    const double flooded = count_bits(batch, reached);
    if (flooded == bits) {
      ++connected;
      continue;
    }
    if (dropped > 0 && dropped + bits - flooded > sparse) {
      thin_out(batch, rest);
      dropped = 0;
    }
    dropped += bits - flooded;
    if (flooded < least_kept * bits) broken = layer;
    least_kept = std::min(least_kept, flooded / bits);
    batch.combine(set, reached, std::bit_xor());
    batch.combine(rest, set, std::bit_or());
    std::swap(set, reached);
    if (!prune_set(batch, set)) return false;
    // A set that falls this fast may have no giant left, and then goes without another flood.
    const bool thins = !has_needs && 3 * flooded < 2 * bits;
    if (thins) thin_out(batch, set);
    bits = has_needs || thins ? count_bits(batch, set) : flooded;
    connected = bits == flooded ? 1 : 0;
  }
  return true;
}

// The nodes of the core outside `set` that need no neighbour.
void find_singles(const Batch& batch, const Word* set, Word* singles) {
  const Rule& rule = batch.rule;
  const Word if_other = rule.other_k == 0 ? ~0U : 0;
  batch.for_ranges([&](NodeRange range, unsigned) {
    for (std::size_t node = range.begin; node < range.end; ++node) {
      Word if_fixed = ~0U;
      for (std::uint32_t layer = 0; layer < rule.layers && if_fixed != 0; ++layer)
        if_fixed = rule.need(node, layer) == 0 ? ~0U : 0;
      for (std::size_t at = node * batch.words, end = at + batch.words; at < end; ++at) {
        const Word others = batch.others != nullptr ? batch.others[at] : 0;
        singles[at] = batch.alive[at] & ~set[at] &
                      (batch.reinforced[at] | (others & if_other) | (~others & if_fixed));
      }
    }
  });
}

// Adds the components of `rest` and the `singles` to the `open` lanes, and leaves in `rest` only
// those components. In the lanes that are not `decided`, the giant is one of these.
void label_rest_mutually(Batch& batch, Word* rest, const Word* singles, const LaneSet& open,
                         const LaneSet& decided, LaneParts& parts, NodeCounts* counts) {
  const std::size_t padded_nodes = batch.layout.padded_nodes;
  LaneCounts alone = batch.count(singles);
  const auto label_lane = [&](const SingleLane& single) {
    Refinement refinement(batch, single.space, single.bitmaps[1], single.bitmaps[2]);
    Largest largest(batch);
    Parts& found = parts[single.lane];
    Word* const kept = single.bitmaps[0];
    const std::span<NodeId> all = list_nodes(kept, padded_nodes, single.space.queue.data());
    std::fill_n(kept, padded_nodes / kWordLanes, 0);
    refinement.run(all, [&](std::span<const NodeId> nodes) {
      found.add(nodes.size());
      if (counts != nullptr) largest.offer(nodes);
      for (const NodeId node : nodes) {
        kept[node / kWordLanes] |= 1U << node % kWordLanes;
        alone[single.lane] -= refinement.needs_nothing(node) ? 1 : 0;
      }
    });
    found.add(1, alone[single.lane]);
    if (counts != nullptr && !decided.has(single.lane) && found.giant > 0)
      largest.count_giant(single.lane, singles, counts);
    return 0;
  };
  batch.for_single_lanes({{rest, LentPlane::kWritten},
                          {batch.reinforced, LentPlane::kRestored},
                          {batch.others, LentPlane::kRestored}},
                         open, label_lane);
}

// Moves these lanes of `set` to `rest`.
void hand_over(const Batch& batch, const LaneSet& lanes, Word* set, Word* rest) {
  batch.for_ranges([&](NodeRange range, unsigned) {
    for (std::size_t at = range.begin * batch.words; at < range.end * batch.words; ++at) {
      const Word moved = set[at] & lanes.words[at & (batch.words - 1)];
      set[at] ^= moved;
      rest[at] |= moved;
    }
  });
}

}  // namespace

LaneParts label_mutual(Batch& batch, bool follows, NodeCounts* counts) {
  Word* set = batch.scratch[0];
  Word* singles = batch.scratch[1];
  Word* const rest = batch.space.planes[kRestPlane];
  batch.copy(set, batch.alive);
  // Each point leaves in `rest` all its components of two or more, which hold those of the next.
  if (follows) batch.combine(set, rest, std::bit_and());
  batch.clear(rest);
  std::uint32_t broken = 0;
  if (batch.lanes.size() < kFewestMutualLanes || (follows && !prune_set(batch, set)) ||
      !follow_one_set(batch, set, singles, rest, broken)) {
    // Together they would hold each other up.
    thin_out(batch, rest);
    hand_over(batch, batch.lanes, set, rest);
  }
  LaneCounts followed = batch.count(set);
  const LaneCounts left = batch.count(rest);
  LaneSet open;
  LaneSet decided;
  for (unsigned lane = 0; lane < kMaxLanes; ++lane) {
    if (batch.lanes.has(lane))
      (followed[lane] > std::max(left[lane], 1U) ? decided : open).add(lane);
  }
  if (counts != nullptr) {
    hand_over(batch, open, set, rest);
    followed = batch.count(set);
    count_nodes(batch, set, decided, counts, &NodeCounts::in_giant);
  }
  if (wants_all_parts(batch.job)) open = batch.lanes;

  LaneParts parts;
  for (unsigned lane = 0; lane < kMaxLanes; ++lane) parts[lane].add(followed[lane]);
  if (open.size() != 0) {
    shatter(batch, rest, singles, broken);
    find_singles(batch, set, singles);
    label_rest_mutually(batch, rest, singles, open, decided, parts, counts);
  }
  batch.combine(rest, set, std::bit_or());
  return parts;
}

}  // namespace kperc::cpu
