#include "kernels/cpu/sweep.hpp"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "kernels/cpu/components.hpp"
#include "kernels/cpu/costs.hpp"
#include "kernels/cpu/countdown.hpp"
#include "kernels/cpu/draw_order.hpp"
#include "kernels/cpu/profiles.hpp"
#include "kernels/cpu/sample.hpp"
#include "kernels/cpu/simd/draws.hpp"
#include "src/base/stopwatch.hpp"
#include "src/base/threads.hpp"

namespace kperc::cpu {
namespace {

constexpr unsigned kPairsInWord = kWordLanes / 2;

// A node that has failed or is short of neighbours is weak, and is removed once that is all it is.
enum NodeFlag : std::uint8_t { kWeak = 1, kReinforced = 2, kAnchored = 4 };

struct SweptCurve {
  Point top;
  Axis axis;
  std::vector<std::uint64_t> levels;
  // For a ranked scheme.
  PickOrder ranked;
};

class LaneSweep {
 public:
  LaneSweep(const Batch& batch, const SweptCurve& curve, LaneSpace& space, Profile& profile)
      : batch_(batch),
        curve_(curve),
        space_(space),
        profile_(profile),
        nodes_(batch.layout.nodes),
        rows_(batch.graph.rows) {}

  std::vector<Sizes> run(const LaneDraws& failure, const LaneDraws& reinforcement) {
    Stopwatch stopwatch;
    draw_top(failure, reinforcement);
    profile_.sample_seconds += stopwatch.lap();
    const std::uint32_t max_degree = batch_.layout.max_degree;
    if (max_degree <= std::numeric_limits<std::uint8_t>::max()) {
      descend<std::uint8_t>();
    } else {
      descend<std::uint32_t>();
    }
    profile_.prune_seconds += stopwatch.lap();
    std::vector<Sizes> sizes = ascend();
    profile_.label_seconds += stopwatch.lap();
    return sizes;
  }

 private:
  void draw_top(const LaneDraws& failure, const LaneDraws& reinforcement) {
    std::fill_n(space_.states.data(), batch_.layout.padded_nodes, kWeak);
    const auto toggle = [&](const LaneDraws& draws, Purpose purpose, Axis axis, NodeFlag flag) {
      std::uint8_t* const states = space_.states.data();
      const std::uint64_t level = level_along(curve_.top, axis);
      const bool is_ranked = axis == Axis::kReinforced && curve_.ranked.nodes != nullptr;
      if (is_ranked || axis == curve_.axis) {
        PickOrder picks =
            is_ranked ? curve_.ranked
                      : draws.order(curve_.levels, space_.order.data(), space_.counters.data());
        for (const NodeId node : std::span(picks.nodes, picks.cuts[0])) states[node] ^= flag;
        if (axis == curve_.axis) picks_ = std::move(picks);
      } else if (!is_fixed_level(batch_.job, nodes_, purpose, level)) {
        draws.toggle_picked(level, flag, space_);
      } else if (level != 0) {
        for (std::uint8_t& state : std::span(states, nodes_)) state ^= flag;
      }
    };
    toggle(failure, Purpose::kFailure, Axis::kSpared, kWeak);
    toggle(reinforcement, Purpose::kReinforcement, Axis::kReinforced, kReinforced);
    if (curve_.top.anchor != kNoNode) {
      space_.states[batch_.layout.position[curve_.top.anchor]] |= kAnchored;
    }
    if (curve_.axis == Axis::kLinks) {
      std::copy_n(rows_.ends, nodes_, space_.row_ends.data());
      rows_.ends = space_.row_ends.data();
    }
  }

  // Queues the nodes that `change` leaves merely weak.
  template <class Change>
  void change_states(std::span<const NodeId> nodes, Change change) {
    std::uint8_t* const states = space_.states.data();
    NodeId* next = &space_.queue[removed_];
    for (const NodeId node : nodes) {
      const std::uint8_t before = states[node];
      const std::uint8_t after = states[node] = change(before);
      *next = node;
      next += static_cast<int>(after == kWeak) & static_cast<int>(before != kWeak);
    }
    removed_ = next - space_.queue.data();
  }

  void weaken(std::span<const NodeId> nodes) {
    change_states(nodes, [](unsigned state) { return state | kWeak; });
  }

  // The links that the point at `step` lacks and the one before it has.
  [[nodiscard]] std::span<const Link> links_lost_at(std::size_t step) const {
    return batch_.layout.links.subspan(curve_.levels[step],
                                       curve_.levels[step - 1] - curve_.levels[step]);
  }

  template <class Counter>
  void remove_links(std::size_t step, Counter* counters) {
    const NodeId* const position = batch_.layout.position.data();
    const std::uint8_t* const states = space_.states.data();
    std::uint32_t* const ends = space_.row_ends.data();
    // They are weakened afterwards, so that no node counts as gone before it has counted down.
    NodeId* const alarms = space_.order.data();
    std::size_t count = 0;
    for (const Link& link : links_lost_at(step)) {
      const NodeId u = position[link.u];
      const NodeId v = position[link.v];
      const int live = static_cast<int>(states[u] != kWeak) & static_cast<int>(states[v] != kWeak);
      for (const NodeId node : {u, v}) {
        --ends[node];
        counters[node] -= live;
        alarms[count] = node;
        count += live & static_cast<int>(counters[node] == 0);
      }
    }
    weaken({alarms, count});
  }

  // Either the nodes that are gone at the top count down like any others, or, when they are many,
  // the rest count their live neighbours and the gone ones take no part.
  template <class Counter>
  void start_counters(Counter* counters) {
    std::uint8_t* const states = space_.states.data();
    const Rows rows = rows_;
    const std::uint32_t k = curve_.top.k;
    if (static_cast<std::size_t>(std::count(states, states + nodes_, kWeak)) < nodes_ / 4) {
      for (std::size_t node = 0, count = nodes_; node < count; ++node) {
        const std::uint32_t degree = rows.ends[node] - rows.starts[node];
        counters[node] = static_cast<Counter>(degree - k + 1);
        states[node] |= degree < k ? kWeak : 0;
      }
      removed_ = queue_nodes(0, true);
      return;
    }
    std::fill_n(counters, nodes_, 0);
    NodeId* const weak = space_.queue.data();
    std::size_t count = 0;
    for (const NodeId node : std::span(weak, queue_nodes(0, false))) {
      std::uint32_t degree = 0;
      for (const NodeId neighbour : rows[node]) degree += states[neighbour] != kWeak ? 1 : 0;
      counters[node] = static_cast<Counter>(degree - k + 1);
      weak[count] = node;
      count += degree < k ? 1 : 0;
    }
    weaken({weak, count});
  }

  // Leaves the queue holding the nodes in the order of their removal, and the survivors last.
  template <class Counter>
  void descend() {
    // A counter is zero when its node has k - 1 neighbours, which happens once at most.
    auto* const counters = reinterpret_cast<Counter*>(space_.counters.data());
    const Rows rows = rows_;
    start_counters(counters);
    std::size_t counted = 0;
    for (std::size_t step = 0; step < curve_.levels.size(); ++step) {
      batch_.throw_if_stopped();
      if (step > 0 && curve_.axis == Axis::kLinks) {
        remove_links(step, counters);
      } else if (step > 0) {
        const std::span lost(picks_.nodes + picks_.cuts[step],
                             picks_.nodes + picks_.cuts[step - 1]);
        if (curve_.axis == Axis::kSpared) {
          weaken(lost);
        } else {
          change_states(lost, [](unsigned state) { return state & ~unsigned{kReinforced}; });
        }
      }
      while (counted < removed_) {
        const Countdown down = count_down(rows, {&space_.queue[counted], removed_ - counted},
                                          counters, space_.gathered.data());
        counted += down.removed;
        profile_.links_visited += down.links;
        weaken(down.alarms);
      }
      removed_by_.push_back(removed_);
    }
    queued_ = queue_nodes(removed_, false);
  }

  // Appends the removed nodes, or the others, to the first `size` of the queue.
  std::size_t queue_nodes(std::size_t size, bool removed) {
    const std::uint8_t* const states = space_.states.data();
    NodeId* const queue = space_.queue.data();
    for (std::size_t node = 0, count = nodes_; node < count; ++node) {
      queue[size] = static_cast<NodeId>(node);
      size += static_cast<std::size_t>((states[node] == kWeak) == removed);
    }
    return size;
  }

  std::vector<Sizes> ascend() {
    std::fill_n(space_.states.data(), nodes_, Components::kAbsent);
    // The present nodes are then always a prefix, and the survivors come hubs first.
    NodeId* const arrivals = space_.queue.data();
    std::reverse(arrivals + removed_, arrivals + queued_);
    std::reverse(arrivals, arrivals + queued_);
    Components components(space_, 0, batch_.job.second);
    std::vector<Sizes> sizes(curve_.levels.size());
    std::size_t present = 0;
    for (std::size_t step = sizes.size(); step-- > 0;) {
      batch_.throw_if_stopped();
      if (curve_.axis == Axis::kLinks && step + 1 < sizes.size()) {
        for (const Link& link : links_lost_at(step + 1)) {
          const NodeId u = batch_.layout.position[link.u];
          const NodeId v = batch_.layout.position[link.v];
          ++space_.row_ends[u];
          ++space_.row_ends[v];
          components.link(u, v);
        }
        components.follow_largest({arrivals, present});
      }
      const std::size_t core = queued_ - removed_by_[step];
      profile_.links_visited +=
          components.extend(rows_, {arrivals, core}, std::exchange(present, core));
      sizes[step] = components.sizes(static_cast<std::uint32_t>(core));
    }
    return sizes;
  }

  const Batch& batch_;
  const SweptCurve& curve_;
  LaneSpace& space_;
  Profile& profile_;
  std::size_t nodes_;
  Rows rows_;
  PickOrder picks_;
  std::size_t removed_ = 0;
  std::size_t queued_ = 0;
  // The nodes removed down to each point.
  std::vector<std::size_t> removed_by_;
};

}  // namespace

void sweep_curve(Batch& batch, std::span<const Point> points, Axis axis, const TakeCurve& take) {
  Stopwatch stopwatch;
  const Layout& layout = batch.layout;
  Workspace& space = batch.space;
  batch.has_reinforced = false;
  batch.keep_links(points[0].links);
  SweptCurve curve{points[0], axis};
  for (const Point& point : points) {
    const std::uint64_t level = level_along(point, axis);
    curve.levels.push_back(axis == Axis::kLinks ? std::min(level, batch.kept_links) : level);
  }
  const bool is_ranked = !batch.job.reinforcement_rank.empty();
  if (is_ranked) {
    // Reinforcement needs no draws, so its planes are free.
    curve.ranked = order_by_rank(
        batch, axis == Axis::kReinforced ? curve.levels : std::vector{curve.top.reinforced},
        space.planes[2]);
  }

  // Each purpose has two planes for the prefixes of as many pairs of lanes as fit.
  const unsigned pairs_held = std::min(kPairsInWord, 2 * space.shape.words);
  std::vector<Word*> prefixes[2];
  for (unsigned pair = 0; pair < pairs_held; ++pair) {
    const std::size_t offset = pair / 2 * layout.padded_nodes;
    prefixes[0].push_back(space.planes[pair % 2] + offset);
    prefixes[1].push_back(space.planes[2 + pair % 2] + offset);
  }
  std::vector<Profile> profiles(space.shape.lane_members);
  for (unsigned word = 0; word < batch.words; ++word) {
    for (unsigned first_pair = 0; first_pair < kPairsInWord; first_pair += pairs_held) {
      std::vector<unsigned> lanes;
      for (unsigned lane = word * kWordLanes; lane < (word + 1) * kWordLanes; ++lane) {
        if (batch.lanes.has(lane) && lane % kPairsInWord - first_pair < pairs_held) {
          lanes.push_back(lane);
        }
      }
      if (lanes.empty()) continue;
      const auto draw_for = [&](Purpose purpose, Axis along, std::span<Word* const> pairs) {
        if (along != axis &&
            is_fixed_level(batch.job, layout.nodes, purpose, level_along(curve.top, along))) {
          return;
        }
        const Draws draws(batch.job.stream, purpose, batch.first_word + word, 1);
        batch.for_ranges([&](NodeRange range, unsigned) {
          draw_prefixes(draws, layout.original.data(), range, first_pair, pairs);
        });
      };
      draw_for(Purpose::kFailure, Axis::kSpared, prefixes[0]);
      if (!is_ranked) draw_for(Purpose::kReinforcement, Axis::kReinforced, prefixes[1]);
      batch.profile.sample_seconds += stopwatch.lap();

      std::ranges::fill(profiles, Profile{});
      share_work(space.shape.lane_members, lanes.size(), [&](std::size_t index, unsigned member) {
        const unsigned lane = lanes[index];
        const unsigned pair = lane % kPairsInWord - first_pair;
        Profile profile;
        take(lane, LaneSweep(batch, curve, space.lane_spaces[member], profile)
                       .run({batch, Purpose::kFailure, lane, prefixes[0][pair]},
                            {batch, Purpose::kReinforcement, lane, prefixes[1][pair]}));
        add_profile(profiles[member], profile);
      });
      add_overlapping(batch.profile, profiles, stopwatch.lap());
    }
  }
}

double sweep_cost(const Batch& batch, double alive) {
  const double node = 15 + cost::of_removal(batch) + alive * cost::of_joining(batch);
  return node * static_cast<double>(batch.layout.nodes) * batch.lanes.size() *
         cost::of_idle_threads(batch);
}

}  // namespace kperc::cpu
