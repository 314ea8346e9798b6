#include "kernels/cpu/curves/step_planes.hpp"

#include <algorithm>

#include "kernels/cpu/simd/draws.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc::cpu {
namespace {

// In visits to every node: about what single realizations would cost.
constexpr std::uint64_t kMostRounds = 100;
constexpr unsigned kPrefixLanes = 16;

// From the top 16 bits of a draw, which lie too near a level for the table.
[[gnu::noinline]] std::uint32_t step_near_level(Stream stream, const StepTable& table,
                                                std::uint32_t prefix, NodeId node,
                                                std::uint64_t realization) {
  const std::uint32_t step = table.step_of(prefix << 16);
  if (step == table.step_of(prefix << 16 | 0xffffU)) return step;
  return table.step_of(draw(stream, table.purpose, node, realization));
}

}  // namespace

std::uint64_t StepPlanes::bytes_for(const Job& job) {
  const Extent extent{job.network.nodes, 0};
  const bool has_others = std::ranges::any_of(job.points, &Point::others);
  const std::uint64_t planes = 3 + (has_others ? 1 : 0) + (job.attack ? sizeof(NodeId) : 0) +
                               (job.sampling == Sampling::kExact ? 1 : 0);
  const bool has_fewer_links = std::ranges::any_of(
      job.points, [&](const Point& point) { return point.links != job.points[0].links; });
  return (planes * kStepLanes + 20 + 4 * job.network.layers) * extent.padded_nodes() +
         LaneSpace::bytes_for(extent) + (has_fewer_links ? 18 * job.network.links : 0);
}

void StepPlanes::reset(const Task& task, const Layout& layout) {
  task_ = &task;
  layout_ = &layout;
  curve_ = nullptr;
  for (GrowingBuffer<std::uint8_t>* const plane : {&joins_, &bounds_, &flooded_})
    plane->room_for(lane_stride() * kStepLanes);
  awake_.room_for(layout.padded_nodes);
  draws_.reset(task, kStepLanes);
  if (lane_ && lane_extent_.nodes >= layout.nodes && lane_extent_.max_degree >= layout.max_degree)
    return;
  lane_extent_ = layout.extent();
  lane_ = std::make_unique<LaneSpace>(lane_extent_);
}

void StepPlanes::take_links() {
  const std::vector<Point>& points = task_->instance.points;
  const Point& top = points[curve_->points.back()];
  rows_ = kept_rows_.keep(*layout_, top.links);
  rule_ = rule_at(task_->job.needs, top, *layout_, rows_, needs_);
  link_counts_.clear();
  arc_steps_ = nullptr;
  if (points[curve_->points.front()].links == top.links) return;
  for (const std::uint32_t point : curve_->points) link_counts_.push_back(points[point].links);
  std::uint8_t* const arc_steps = arc_room_.room_for(2 * layout_->links.size());
  std::uint8_t step = 0;
  layout_->for_arcs(rows_, top.links, [&](std::uint32_t place, std::size_t link, NodeId) {
    while (link >= link_counts_[step]) ++step;
    arc_steps[place] = step;
  });
  arc_steps_ = arc_steps;
}

// With one level a node is picked from the first step on, or never.
void StepPlanes::sample_by_level(const StepTable& table, std::uint8_t* plane) {
  constexpr std::size_t kAtOnce = 1024;
  constexpr unsigned kWords = kStepLanes / kWordLanes;
  const Draws draws(task_->instance.stream, table.purpose, first_ / kWordLanes, kWords);
  alignas(64) std::array<Word, kWords * kAtOnce> picked;
  Picking picking{.threshold = table.first_level(), .picked = picked.data()};
  picking.lanes.words.fill(~0U);
  for (std::size_t first = 0; first < layout_->padded_nodes; first += kAtOnce) {
    const std::size_t count = std::min(kAtOnce, layout_->padded_nodes - first);
    pick_below(draws, &layout_->original[first], {0, count}, picking);
    spread_to_bytes(std::array<const Word*, 1>{picked.data()}, steps_, -steps_, count * kStepLanes,
                    plane + first * kStepLanes);
  }
}

void StepPlanes::sample_by_draws(const StepTable& table, std::uint8_t* plane) {
  alignas(64) Word prefixes[kPrefixLanes][kNodePadding];
  std::array<Word*, kPrefixLanes> pairs{};
  std::ranges::copy(prefixes, pairs.begin());
  const std::uint32_t* const entries = table.entries();
  const Draws words[] = {{task_->instance.stream, table.purpose, first_ / kWordLanes, 1},
                         {task_->instance.stream, table.purpose, first_ / kWordLanes + 1, 1}};
  for (std::size_t first = 0; first < layout_->padded_nodes; first += kNodePadding) {
    for (unsigned word = 0; word < 2; ++word) {
      draw_prefixes(words[word], &layout_->original[first], {0, kNodePadding}, 0, pairs);
      for (unsigned lane = word * kWordLanes; lane < (word + 1) * kWordLanes; ++lane) {
        const Word* const pair = prefixes[lane % kPrefixLanes];
        const unsigned shift = lane & kPrefixLanes;
        std::uint8_t* const steps = plane + first * kStepLanes + lane;
        std::array<std::uint16_t, kNodePadding> tops;
        for (std::size_t at = 0; at < kNodePadding; ++at)
          tops[at] = (pair[at] >> shift & 0xffffU) >> (16 - StepTable::kBits);
#pragma GCC unroll 8
        for (std::size_t at = 0; at < kNodePadding; ++at) {
          std::uint32_t step = entries[tops[at]];
          if (step >= StepTable::kOpen) [[unlikely]] {
            step = step_near_level(task_->instance.stream, table, pair[at] >> shift & 0xffffU,
                                   layout_->original[first + at], first_ + lane);
          }
          steps[at * kStepLanes] = static_cast<std::uint8_t>(step);
        }
      }
    }
  }
}

void StepPlanes::sample(const StepTable& table, std::uint8_t* plane) {
  if (table.is_random && table.of_draws)
    return table.is_flat ? sample_by_level(table, plane) : sample_by_draws(table, plane);
  const std::size_t nodes = layout_->nodes;
  std::uint8_t* const lanes = flooded_.data();
  const std::size_t stride = table.is_random ? lane_stride() : 0;
  for (std::size_t lane = 0; lane < (table.is_random ? kStepLanes : 1); ++lane) {
    if (table.is_random && !is_wanted(lane)) continue;
    draws_.fill(*task_, table, first_ + lane, std::span(lanes + lane * stride, nodes));
  }
  for (std::size_t node = 0; node < nodes; ++node) {
    std::uint8_t* const steps = plane + layout_->position[node] * kStepLanes;
    for (std::size_t lane = 0; lane < kStepLanes; ++lane) steps[lane] = lanes[lane * stride + node];
  }
}

void StepPlanes::sample_nodes() {
  std::uint8_t* const joins = joins_.data();
  std::uint8_t* const reinforced = bounds_.data();
  sample(curve_->spared, joins);
  sample(curve_->reinforced, reinforced);
  if (rule_.has_others) sample(curve_->others, others_.room_for(lane_stride() * kStepLanes));
  if (const NodeId anchor = task_->job.points[curve_->points[0]].anchor; anchor != kNoNode) {
    std::fill_n(reinforced + layout_->position[anchor] * kStepLanes, kStepLanes, 0);
  }
  // Lanes outside the job are reinforced throughout, and so cause no work.
  LaneSteps highest{};
  for (std::size_t lane = 0; lane < kStepLanes; ++lane)
    highest[lane] = is_wanted(lane) ? steps_ : 0;
  for (std::size_t first = 0, end = layout_->nodes * kStepLanes; first < end; first += kStepLanes) {
#pragma GCC ivdep
    for (std::size_t lane = 0; lane < kStepLanes; ++lane) {
      reinforced[first + lane] = std::min(reinforced[first + lane], highest[lane]);
      joins[first + lane] = std::min(joins[first + lane], reinforced[first + lane]);
    }
  }
}

std::vector<std::uint32_t> StepPlanes::count_up_to(const std::uint8_t* plane) const {
  std::vector<std::uint32_t> counts((steps_ + 1) * kStepLanes);
  std::uint32_t* const by_step = counts.data();
  for (const std::uint8_t* const end = plane + layout_->nodes * kStepLanes; plane != end;
       plane += kStepLanes) {
#pragma GCC unroll 64
    for (std::size_t lane = 0; lane < kStepLanes; ++lane)
      ++by_step[plane[lane] * kStepLanes + lane];
  }
  for (std::size_t at = kStepLanes; at < counts.size(); ++at) counts[at] += counts[at - kStepLanes];
  return counts;
}

// While most nodes change, flagging their neighbours would cost more than it saves.
bool StepPlanes::settle(StepRound round, RoundWork (*run_round)(const StepRound&)) {
  const std::size_t nodes = layout_->nodes;
  for (std::uint64_t spent = 0; spent < kMostRounds * (nodes + kStepLanes);) {
    task_->job.throw_if_stopped();
    const RoundWork work = run_round(round);
    ++profile_->rounds;
    profile_->links_visited += work.links;
    if (work.changed == 0) return true;
    spent += work.visited + nodes / 64 + 1;
    if (round.awake == nullptr && 2 * work.changed < nodes) {
      round.awake = awake_.data();
      std::fill_n(round.awake, nodes, 1);
    }
    if (layout_->has_locality) round.hubs_first = !round.hubs_first;
  }
  return false;
}

// A node leaves the corona at the step at which it has one neighbour more than it needs.
void StepPlanes::record_corona(StepRound round) {
  round.rule = rule_.with_one_more();
  round.moved = flooded_.data();
  raise_steps(round);
  const std::vector<std::uint32_t> spare = count_up_to(round.moved);
  for (std::size_t step = 0; step < steps_; ++step) {
    for (std::size_t lane = 0; lane < kStepLanes; ++lane) {
      if (!is_wanted(lane)) continue;
      task_->results.details[task_->cell(curve_->points[step], first_ + lane)].corona =
          core(step, lane) - spare[step * kStepLanes + lane];
    }
  }
}

bool StepPlanes::run(const SteppedCurve& curve, std::uint64_t first, Profile& profile) {
  task_->job.throw_if_stopped();
  Stopwatch stopwatch;
  profile_ = &profile;
  first_ = first;
  steps_ = static_cast<std::uint8_t>(curve.points.size());
  if (std::exchange(curve_, &curve) != &curve) take_links();
  sample_nodes();
  profile.sample_seconds += stopwatch.lap();

  const StepRound round{.rows = rows_,
                        .nodes = layout_->nodes,
                        .steps = joins_.data(),
                        .moved = joins_.data(),
                        .bounds = bounds_.data(),
                        .arc_steps = arc_steps_,
                        .rule = rule_,
                        .others = others_.data(),
                        .hubs_first = false};
  const bool pruned = rule_.most() == 0 || settle(round, raise_steps);
  profile.prune_seconds += stopwatch.lap();
  if (!pruned) return false;

  cores_ = count_up_to(joins_.data());
  if (task_->job.measures.corona) record_corona(round);
  profile.count_seconds += stopwatch.lap();
  LaneSteps limits{};
  if (wants_all_parts(task_->job)) {
    limits.fill(steps_);
  } else {
    limits = flood();
  }
  arc_steps_ != nullptr ? label_links_below(limits) : label_below(limits);
  profile.label_seconds += stopwatch.lap();
  return true;
}

}  // namespace kperc::cpu
