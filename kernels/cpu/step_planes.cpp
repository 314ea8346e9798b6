#include "kernels/cpu/step_planes.hpp"

#include <algorithm>

#include "kernels/cpu/simd/draws.hpp"
#include "kperc/error.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc::cpu {
namespace {

// In visits to every node: about what single realizations would cost.
constexpr std::uint64_t kMostRounds = 100;
constexpr unsigned kPrefixLanes = 16;

// An odd number of cache lines, so that the lanes of one node do not compete for one cache set.
std::size_t lane_stride(Extent extent) { return extent.padded_nodes() | kStepLanes; }

// From the top 16 bits of a draw, which lie too near a level for the table.
[[gnu::noinline]] std::uint32_t step_near_level(const Job& job, const StepTable& table,
                                                std::uint32_t prefix, NodeId node,
                                                std::uint64_t realization) {
  const std::uint32_t step = table.step_of(prefix << 16);
  if (step == table.step_of(prefix << 16 | 0xffffU)) return step;
  return table.step_of(draw(job.stream, table.purpose, node, realization));
}

}  // namespace

StepPlanes::StepPlanes(const Layout& layout)
    : layout_(layout),
      joins_(layout.padded_nodes * kStepLanes),
      bounds_(layout.padded_nodes * kStepLanes),
      flooded_(lane_stride(layout.extent()) * kStepLanes),
      awake_(layout.padded_nodes),
      lane_(layout) {}

std::uint64_t StepPlanes::bytes_for(Extent extent) {
  return (3 * kStepLanes + 20) * lane_stride(extent) + Workspace::bytes_for(extent, {1, 1, 1});
}

void StepPlanes::sample_by_draws(const StepTable& table, std::uint8_t* plane) {
  alignas(64) Word prefixes[kPrefixLanes][kNodePadding];
  std::array<Word*, kPrefixLanes> pairs{};
  std::ranges::copy(prefixes, pairs.begin());
  const std::uint32_t* const entries = table.entries();
  const Draws words[] = {{job_->stream, table.purpose, first_realization_ / kWordLanes, 1},
                         {job_->stream, table.purpose, first_realization_ / kWordLanes + 1, 1}};
  for (std::size_t first = 0; first < layout_.padded_nodes; first += kNodePadding) {
    for (unsigned word = 0; word < 2; ++word) {
      draw_prefixes(words[word], &layout_.original[first], {0, kNodePadding}, 0, pairs);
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
            step = step_near_level(*job_, table, pair[at] >> shift & 0xffffU,
                                   layout_.original[first + at], first_realization_ + lane);
          }
          steps[at * kStepLanes] = static_cast<std::uint8_t>(step);
        }
      }
    }
  }
}

void StepPlanes::sample(const StepTable& table, std::uint8_t* plane) {
  if (table.is_random && table.of_draws) return sample_by_draws(table, plane);
  const std::size_t nodes = layout_.nodes;
  std::uint8_t* const lanes = flooded_.data();
  const std::size_t stride = table.is_random ? lane_stride(layout_.extent()) : 0;
  for (std::size_t lane = 0; lane < (table.is_random ? kStepLanes : 1); ++lane) {
    if (table.is_random && !is_wanted(lane)) continue;
    draws_.fill(*job_, table, first_realization_ + lane, std::span(lanes + lane * stride, nodes));
  }
  for (std::size_t node = 0; node < nodes; ++node) {
    std::uint8_t* const steps = plane + layout_.position[node] * kStepLanes;
    for (std::size_t lane = 0; lane < kStepLanes; ++lane) steps[lane] = lanes[lane * stride + node];
  }
}

void StepPlanes::sample_nodes(const SteppedCurve& curve) {
  std::uint8_t* const joins = joins_.data();
  std::uint8_t* const reinforced = bounds_.data();
  sample(curve.spared, joins);
  sample(curve.reinforced, reinforced);
  if (const NodeId anchor = curve.steps[0].anchor; anchor != kNoNode) {
    std::fill_n(reinforced + layout_.position[anchor] * kStepLanes, kStepLanes, 0);
  }
  // Lanes outside the job are reinforced throughout, and so cause no work.
  LaneSteps highest{};
  for (std::size_t lane = 0; lane < kStepLanes; ++lane)
    highest[lane] = is_wanted(lane) ? steps_ : 0;
  for (std::size_t first = 0, end = layout_.nodes * kStepLanes; first < end; first += kStepLanes) {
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
  for (const std::uint8_t* const end = plane + layout_.nodes * kStepLanes; plane != end;
       plane += kStepLanes) {
#pragma GCC unroll 64
    for (std::size_t lane = 0; lane < kStepLanes; ++lane)
      ++by_step[plane[lane] * kStepLanes + lane];
  }
  for (std::size_t at = kStepLanes; at < counts.size(); ++at) counts[at] += counts[at - kStepLanes];
  return counts;
}

// While most nodes change, flagging their neighbours would cost more than it saves.
bool StepPlanes::settle(StepRound round,
                        const std::function<RoundWork(const StepRound&)>& run_round) {
  const std::size_t nodes = layout_.nodes;
  for (std::uint64_t spent = 0; spent < kMostRounds * (nodes + kStepLanes);) {
    if (job_->stop != nullptr && job_->stop->load(std::memory_order_relaxed)) throw Interrupted();
    const RoundWork work = run_round(round);
    ++profile_->rounds;
    profile_->links_visited += work.links;
    if (work.changed == 0) return true;
    spent += work.visited + nodes / 64 + 1;
    if (round.awake == nullptr && 2 * work.changed < nodes) {
      round.awake = awake_.data();
      std::fill_n(round.awake, nodes, 1);
    }
    if (layout_.has_locality) round.hubs_first = !round.hubs_first;
  }
  return false;
}

bool StepPlanes::run(const Job& job, const SteppedCurve& curve, std::uint64_t first_word,
                     Profile& profile) {
  job_ = &job;
  profile_ = &profile;
  first_realization_ = first_word * kWordLanes;
  steps_ = static_cast<std::uint8_t>(curve.steps.size());
  Stopwatch stopwatch;
  sample_nodes(curve);
  profile.sample_seconds += stopwatch.lap();

  const std::uint32_t k = curve.steps[0].k;
  const bool pruned =
      k == 0 || settle({.rows = layout_.rows(),
                        .nodes = layout_.nodes,
                        .steps = joins_.data(),
                        .bounds = bounds_.data(),
                        .hubs_first = false},
                       [k](const StepRound& round) { return raise_steps(round, k); });
  profile.prune_seconds += stopwatch.lap();
  if (!pruned) return false;

  sizes_.clear();
  for (const std::uint32_t core : count_up_to(joins_.data())) sizes_.push_back({core});
  profile.count_seconds += stopwatch.lap();
  LaneSteps limits{};
  if (job.second) {
    limits.fill(steps_);
  } else {
    limits = flood();
  }
  label_below(limits);
  profile.label_seconds += stopwatch.lap();
  return true;
}

}  // namespace kperc::cpu
