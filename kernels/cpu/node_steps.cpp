#include "kernels/cpu/node_steps.hpp"

#include <array>
#include <bit>
#include <numeric>
#include <utility>

#include "kernels/cpu/layout.hpp"
#include "kernels/cpu/simd/draws.hpp"

namespace kperc::cpu {
namespace {

constexpr std::size_t kDrawnAtOnce = 1024;

// Calls take(nodes) for one run of nodes after another. The numbers go on past a run's end, as far
// as whole vectors read.
template <class Take>
void for_runs(std::size_t nodes, const Take& take) {
  alignas(64) std::array<NodeId, kDrawnAtOnce + kMaxWords> run;
  for (NodeId first = 0; first < nodes; first += kDrawnAtOnce) {
    std::iota(run.begin(), run.end(), first);
    take(std::span<const NodeId>(run).first(std::min(kDrawnAtOnce, nodes - first)));
  }
}

// Calls take(first node, top bits of the draws) for each run.
template <class Take>
void draw_in_runs(const Draws& draws, unsigned lane, unsigned blocks, NodeId nodes,
                  const Take& take) {
  std::array<Word, kDrawnAtOnce> values;
  for_runs(nodes, [&](std::span<const NodeId> run) {
    draw_lane(draws, lane, run, blocks, values.data());
    take(run[0], std::span(values).first(run.size()));
  });
}

// For a table of one level: a node is picked from the first step on, or never.
template <class Step>
void step_by_level(Stream stream, const StepTable& table, std::uint64_t realization,
                   std::span<Step> steps) {
  const Draws draws(stream, table.purpose, realization / kWordLanes, 1);
  const auto never = static_cast<Step>(table.step_of(~0U));
  alignas(64) std::array<Word, kDrawnAtOnce> picked;
  Picking picking{
      .threshold = table.first_level(), .picked = picked.data(), .share = 1.0 / kWordLanes};
  picking.lanes.add(realization % kWordLanes);
  for_runs(steps.size(), [&](std::span<const NodeId> run) {
    const std::size_t padded = (run.size() + kNodePadding - 1) / kNodePadding * kNodePadding;
    pick_below(draws, run.data(), {0, padded}, picking);
    std::transform(picked.begin(), picked.begin() + run.size(), steps.begin() + run[0],
                   [never](Word lanes) { return lanes == 0 ? never : Step{0}; });
  });
}

// The top bits settle nearly every node, and the few others are drawn again in full.
template <class Step>
void step_by_draws(Stream stream, const StepTable& table, std::uint64_t realization,
                   std::span<Step> steps) {
  const Draws draws(stream, table.purpose, realization / kWordLanes, 1);
  const unsigned lane = realization % kWordLanes;
  const unsigned blocks = StepTable::kBits / kBlockPlanes;
  const std::uint32_t* const entries = table.entries();
  std::array<NodeId, kDrawnAtOnce + kMaxWords> open{};
  draw_in_runs(draws, lane, blocks, steps.size(), [&](NodeId first, std::span<Word> values) {
    Step* const found = steps.data();
    std::size_t count = 0;
    for (const Word value : values) {
      const std::uint32_t entry = entries[value];
      found[first] = static_cast<Step>(entry);
      open[count] = first++;
      count += entry / StepTable::kOpen;
    }
    draw_lane(draws, lane, {open.data(), count}, kDrawBlocks, values.data());
    for (std::size_t at = 0; at < count; ++at)
      found[open[at]] = static_cast<Step>(table.step_of(values[at]));
  });
}

bool has_order(const Job& job, Purpose purpose) {
  return purpose == Purpose::kFailure ? job.attack != nullptr
                                      : purpose == Purpose::kReinforcement && job.scheme;
}

}  // namespace

bool is_fixed_level(const Job& job, Purpose purpose, std::uint64_t level) {
  const bool counts = job.sampling == Sampling::kExact || has_order(job, purpose);
  return (purpose == Purpose::kReinforcement && job.scheme) || level == 0 ||
         level >= (counts ? job.network.nodes : kCertain);
}

StepTable::StepTable(const Job& job, Purpose for_purpose, std::span<const std::uint32_t> points)
    : purpose(for_purpose),
      of_draws(job.sampling == Sampling::kBernoulli && !has_order(job, purpose)) {
  for (const std::uint32_t point : points) {
    levels_.push_back(level_of(job.points[point], purpose));
    is_random = is_random || !is_fixed_level(job, purpose, levels_.back());
  }
  is_flat = levels_.front() == levels_.back();
  const unsigned bits = of_draws ? 32 : std::bit_width(job.network.nodes);
  shift_ = std::max(bits, kBits) - kBits;
  std::uint32_t step = 0;
  for (std::uint64_t top = 0; !is_flat && top < 1U << (bits - shift_); ++top) {
    while (step < levels_.size() && levels_[step] <= top << shift_) ++step;
    const bool open = step < levels_.size() && levels_[step] < (top + 1) << shift_;
    entries_.push_back(open ? step | kOpen : step);
  }
  // For the values beyond the table.
  entries_.push_back(step | kOpen);
}

SteppedCurve::SteppedCurve(const Job& job, std::vector<std::uint32_t> rising)
    : points(std::move(rising)),
      spared(job, Purpose::kFailure, points),
      reinforced(job, Purpose::kReinforcement, points),
      others(job, Purpose::kOtherNeed, points) {}

std::vector<Curve> cut_curves(const Job& job, std::size_t most_steps) {
  std::vector<Curve> pieces;
  for (const Curve& curve : find_curves(job.points)) {
    const std::size_t size = curve.points.size();
    const std::size_t count = (size - 1) / most_steps + 1;
    for (std::size_t piece = 0; piece < count; ++piece) {
      pieces.push_back({curve.axis,
                        {curve.points.begin() + size * piece / count,
                         curve.points.begin() + size * (piece + 1) / count}});
    }
  }
  return pieces;
}

std::vector<SteppedCurve> stepped(const Job& job, std::span<const Curve> curves) {
  std::vector<SteppedCurve> all;
  all.reserve(curves.size());
  for (const Curve& curve : curves)
    all.emplace_back(job, std::vector(curve.points.rbegin(), curve.points.rend()));
  return all;
}

void KeptRanks::reset(const Task& task, std::size_t realizations) {
  if (!task.instance.attack) return;
  // Pages that are never written take no memory.
  ranks_.room_for(realizations * task.job.network.nodes);
  held_.assign(realizations, kMaxRealizations);
}

std::span<const std::uint32_t> KeptRanks::of(const Task& task, std::uint64_t realization) {
  const FailureOrder& order = *task.instance.attack;
  if (!order.nodes.empty() && order.tie_starts.empty()) realization = 0;
  const std::size_t slot = realization % held_.size();
  const std::span ranks(ranks_.data() + slot * task.job.network.nodes, task.job.network.nodes);
  if (held_[slot] != realization) order.ranks(realization, ranks);
  held_[slot] = realization;
  return ranks;
}

void NodeSteps::reset(const Task& task, std::size_t lanes) {
  ranks_.reset(task, task.job.points.size() > 1 ? lanes : 1);
  draws_words_ = lanes >= kWordLanes;
  drawn_.reset();
}

// The top 16 bits of every node's draw, of which the last four may be left zero.
const std::uint16_t* NodeSteps::draw_tops(Stream stream, Purpose purpose, std::uint64_t realization,
                                          NodeId nodes) {
  constexpr unsigned kPairs = kWordLanes / 2;
  const unsigned lane = realization % kWordLanes;
  const std::pair wanted(purpose, realization / kWordLanes);
  std::uint16_t* const tops = tops_.room_for(nodes);
  if (!draws_words_) {
    draw_in_runs(Draws(stream, purpose, wanted.second, 1), lane, StepTable::kBits / kBlockPlanes,
                 nodes, [&](NodeId first, std::span<Word> run) {
                   std::ranges::transform(run, tops + first,
                                          [](Word top) { return top << (16 - StepTable::kBits); });
                 });
    return tops;
  }
  const std::size_t stride = Extent{nodes}.padded_nodes() | kMaxWords;
  Word* const prefixes = prefixes_.room_for(kPairs * stride);
  if (std::exchange(drawn_, wanted) != wanted) {
    const Draws draws(stream, purpose, wanted.second, 1);
    for_runs(nodes, [&](std::span<const NodeId> run) {
      std::array<Word*, kPairs> pairs{};
      for (unsigned pair = 0; pair < kPairs; ++pair)
        pairs[pair] = prefixes + pair * stride + run[0];
      draw_prefixes(draws, run.data(), {0, run.size()}, 0, pairs);
    });
  }
  const Word* const pair = prefixes + lane % kPairs * stride;
  std::transform(pair, pair + nodes, tops,
                 [shift = lane & kPairs](Word both) { return both >> shift; });
  return tops;
}

// The top bits put the draws into buckets, whose ranks a count gives. Only a bucket that a level
// cuts is drawn in full and sorted.
template <class Step>
void NodeSteps::step_by_order(Stream stream, const StepTable& table, std::uint64_t realization,
                              std::span<Step> steps) {
  const auto nodes = static_cast<NodeId>(steps.size());
  const std::uint16_t* const tops = draw_tops(stream, table.purpose, realization, nodes);
  const unsigned shift = 16 - std::min<unsigned>(StepTable::kBits, std::bit_width(nodes));
  const std::size_t buckets = std::size_t{1} << (16 - shift);
  // A bucket's first rank, and its step or else its next place among the sorted.
  std::uint32_t* const ranks = starts_.room_for(2 * buckets + 1);
  std::uint32_t* const entries = ranks + buckets + 1;
  std::fill_n(ranks, buckets + 1, 0);
  for (const std::uint16_t top : std::span(tops, nodes)) ++ranks[(top >> shift) + 1];
  std::uint32_t count = 0;
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    const std::uint32_t size = ranks[bucket + 1];
    ranks[bucket + 1] += ranks[bucket];
    entries[bucket] = table.step_of(ranks[bucket]);
    if (size > 1 && table.step_of(ranks[bucket + 1] - 1) != entries[bucket])
      entries[bucket] = std::exchange(count, count + size) | StepTable::kOpen;
  }
  NodeId* const open = open_.room_for(std::size_t{nodes} + kMaxWords);
  Step* const found = steps.data();
  for (NodeId node = 0, held = 0; node < nodes; ++node) {
    const std::uint32_t entry = entries[tops[node] >> shift];
    found[node] = static_cast<Step>(entry);
    open[held] = node;
    held += entry / StepTable::kOpen;
  }
  std::fill_n(open + count, kMaxWords, 0);
  Word* const values = values_.room_for(std::size_t{nodes} + kMaxWords);
  draw_lane(Draws(stream, table.purpose, realization / kWordLanes, 1), realization % kWordLanes,
            {open, count}, kDrawBlocks, values);
  std::uint64_t* const sorted = sorted_.room_for(nodes);
  for (std::uint32_t at = 0; at < count; ++at) {
    sorted[entries[values[at] >> 16 >> shift]++ - StepTable::kOpen] =
        std::uint64_t{values[at]} << 32 | open[at];
  }
  for (std::uint64_t* first = sorted; first != sorted + count;) {
    const std::size_t bucket = *first >> 48 >> shift;
    std::sort(first, first + (ranks[bucket + 1] - ranks[bucket]));
    for (std::uint32_t rank = ranks[bucket]; rank < ranks[bucket + 1]; ++rank)
      found[static_cast<NodeId>(*first++)] = static_cast<Step>(table.step_of(rank));
  }
}

template <class Step>
void NodeSteps::fill(const Task& task, const StepTable& table, std::uint64_t realization,
                     std::span<Step> steps) {
  const Instance& instance = task.instance;
  const auto step_by_ranks = [&](std::span<const std::uint32_t> ranks) {
    if (table.is_flat) {
      std::ranges::transform(ranks, steps.begin(),
                             [level = std::min<std::uint64_t>(table.first_level(), kNoNode),
                              never = static_cast<Step>(table.step_of(kNoNode))](
                                 std::uint32_t rank) { return rank < level ? Step{0} : never; });
    } else {
      std::ranges::transform(ranks, steps.begin(), [&](std::uint32_t rank) {
        return static_cast<Step>(table.step_of(rank));
      });
    }
  };
  if (table.purpose == Purpose::kReinforcement && instance.scheme) {
    step_by_ranks(*instance.scheme);
  } else if (!table.is_random) {
    std::ranges::fill(steps, static_cast<Step>(table.step_of(0)));
  } else if (table.purpose == Purpose::kFailure && instance.attack) {
    step_by_ranks(ranks_.of(task, realization));
  } else if (!table.of_draws) {
    step_by_order(instance.stream, table, realization, steps);
  } else if (table.is_flat) {
    step_by_level(instance.stream, table, realization, steps);
  } else {
    step_by_draws(instance.stream, table, realization, steps);
  }
}

template void NodeSteps::fill(const Task&, const StepTable&, std::uint64_t,
                              std::span<std::uint8_t>);
template void NodeSteps::fill(const Task&, const StepTable&, std::uint64_t,
                              std::span<std::uint32_t>);

// Draws are uniform, so a bucket for each node leaves little for an insertion sort to do.
void NodeSteps::fill_places(const Task& task, std::uint64_t realization,
                            std::span<std::uint32_t> places) {
  if (task.instance.attack) {
    std::ranges::transform(ranks_.of(task, realization), places.begin(),
                           [](std::uint32_t rank) { return rank + 1; });
    return;
  }
  const auto nodes = static_cast<NodeId>(places.size());
  std::uint32_t* const values = places.data();
  std::uint32_t* const starts = starts_.room_for(std::size_t{nodes} + 1);
  std::uint64_t* const sorted = sorted_.room_for(nodes);
  const auto bucket_of = [nodes](std::uint32_t value) {
    return std::uint64_t{value} * nodes >> 32;
  };
  std::fill_n(starts, std::size_t{nodes} + 1, 0);
  draw_in_runs(Draws(task.instance.stream, Purpose::kFailure, realization / kWordLanes, 1),
               realization % kWordLanes, kDrawBlocks, nodes,
               [&](NodeId first, std::span<Word> run) {
                 std::ranges::copy(run, values + first);
                 for (const Word value : run) ++starts[bucket_of(value) + 1];
               });
  std::partial_sum(starts, starts + nodes, starts);
  for (NodeId node = 0; node < nodes; ++node)
    sorted[starts[bucket_of(values[node])]++] = std::uint64_t{values[node]} << 32 | node;
  for (std::size_t next = 1; next < nodes; ++next) {
    const std::uint64_t pair = sorted[next];
    std::size_t place = next;
    for (; place > 0 && sorted[place - 1] > pair; --place) sorted[place] = sorted[place - 1];
    sorted[place] = pair;
  }
  for (NodeId rank = 0; rank < nodes; ++rank) places[static_cast<NodeId>(sorted[rank])] = rank + 1;
}

}  // namespace kperc::cpu
