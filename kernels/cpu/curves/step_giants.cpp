// The second half of `StepPlanes`: from the steps of the core to those of its largest components.
#include <algorithm>
#include <bit>
#include <utility>

#include "kernels/cpu/curves/step_planes.hpp"
#include "kernels/cpu/label/components.hpp"

namespace kperc::cpu {

// Of the hubs, the one that has a few live neighbours soonest.
void StepPlanes::place_pivots() {
  constexpr std::size_t kCandidates = 256;
  constexpr std::size_t kNeighbours = 32;
  const std::uint8_t* const joins = joins_.data();
  std::uint8_t* const flooded = flooded_.data();
  std::fill_n(flooded, layout_->nodes * kStepLanes, steps_);
  std::array<std::uint32_t, kStepLanes> best{};
  std::array<NodeId, kStepLanes> pivots{};
  for (NodeId node = 0; node < std::min(kCandidates, layout_->nodes); ++node) {
    const std::uint8_t* const own = &joins[node * kStepLanes];
    const std::span<const NodeId> row = rows_[node];
    std::array<std::uint32_t, kStepLanes> score{};
    for (const NodeId& neighbour : row.first(std::min(row.size(), kNeighbours))) {
      const std::uint8_t linked =
          arc_steps_ == nullptr ? 0 : arc_steps_[&neighbour - rows_.targets];
      for (std::size_t lane = 0; lane < kStepLanes; ++lane) {
        const std::uint32_t together =
            steps_ - std::max(std::max(own[lane], linked), joins[neighbour * kStepLanes + lane]);
        score[lane] += together * together * together;
      }
    }
    for (std::size_t lane = 0; lane < kStepLanes; ++lane) {
      if (score[lane] > best[lane]) pivots[lane] = node;
      best[lane] = std::max(best[lane], score[lane]);
    }
  }
  for (std::size_t lane = 0; lane < kStepLanes; ++lane)
    flooded[pivots[lane] * kStepLanes + lane] = joins[pivots[lane] * kStepLanes + lane];
}

// From these steps up the flood holds half the core, and so lies in the largest component.
StepPlanes::LaneSteps StepPlanes::decided_from(std::span<const std::uint32_t> flooded) const {
  LaneSteps limits{};
  for (std::size_t lane = 0; lane < kStepLanes; ++lane) {
    std::size_t step = is_wanted(lane) ? steps_ : 0;
    while (step > 0 &&
           2 * std::uint64_t{flooded[(step - 1) * kStepLanes + lane]} >= core(step - 1, lane))
      --step;
    limits[lane] = static_cast<std::uint8_t>(step);
  }
  return limits;
}

// Finds the giants from some step of each lane up, and returns those steps. Near a threshold a
// flood would creep for hundreds of rounds, so it is finished only where a few have decided it.
StepPlanes::LaneSteps StepPlanes::flood() {
  // Labelling a node in one lane costs about as much as visiting one in all of them.
  const std::uint64_t worth_a_round = 2 * layout_->nodes;
  StepRound round{.rows = rows_,
                  .nodes = layout_->nodes,
                  .steps = flooded_.data(),
                  .moved = flooded_.data(),
                  .bounds = joins_.data(),
                  .arc_steps = arc_steps_};
  place_pivots();
  lower_steps(round);
  LaneSteps limits{};
  for (std::uint64_t before = ~std::uint64_t{0};;) {
    if (layout_->has_locality) round.hubs_first = !round.hubs_first;
    profile_->links_visited += lower_steps(round).links;
    limits = decided_from(count_up_to(flooded_.data()));
    std::uint64_t undecided = 0;
    for (std::size_t lane = 0; lane < kStepLanes; ++lane)
      undecided += limits[lane] == 0 ? 0 : core(limits[lane] - 1, lane);
    if (undecided < worth_a_round || undecided + 2 * worth_a_round > before) break;
    before = undecided;
  }
  std::uint8_t* const bounds = bounds_.data();
  std::uint8_t* const flooded = flooded_.data();
  const std::uint8_t* const joins = joins_.data();
  const LaneSteps lowest = limits;
  for (std::size_t first = 0, end = layout_->nodes * kStepLanes; first < end; first += kStepLanes) {
#pragma GCC ivdep
    for (std::size_t lane = 0; lane < kStepLanes; ++lane) {
      bounds[first + lane] = std::max(joins[first + lane], lowest[lane]);
      flooded[first + lane] = std::max(flooded[first + lane], lowest[lane]);
    }
  }
  round.bounds = bounds;
  if (!settle(round, lower_steps)) {
    limits.fill(steps_);
    return limits;
  }
  const std::vector<std::uint32_t> giants = count_up_to(flooded);
  for (std::size_t step = 0; step < steps_; ++step) {
    for (std::size_t lane = 0; lane < kStepLanes; ++lane) {
      if (is_wanted(lane)) record(step, lane, {giants[step * kStepLanes + lane]});
    }
  }
  return limits;
}

// One lane at a time adds its nodes to components, in the order of their steps.
void StepPlanes::label_below(const LaneSteps& limits) {
  NodeId* const arrivals = reinterpret_cast<NodeId*>(bounds_.data());
  const std::size_t room = layout_->padded_nodes * kStepLanes / sizeof(NodeId);
  auto* const below = reinterpret_cast<std::uint64_t*>(flooded_.data());
  const std::uint8_t* const joins = joins_.data();
  find_steps_below(joins, layout_->nodes, limits.data(), below);
  std::vector<std::size_t> cursors(cores_.size());
  for (std::size_t first = 0, end = 0; first < kStepLanes; first = end) {
    std::uint64_t group = 0;
    std::array<std::size_t, kStepLanes + 1> starts{};
    for (; end < kStepLanes; ++end) {
      const std::size_t count = is_wanted(end) && limits[end] > 0 ? core(limits[end] - 1, end) : 0;
      if (starts[end] + count > room) break;
      starts[end + 1] = starts[end] + count;
      group |= static_cast<std::uint64_t>(count > 0) << end;
      for (std::size_t step = 0; step < limits[end]; ++step) {
        cursors[step * kStepLanes + end] = starts[end] + (step == 0 ? 0 : core(step - 1, end));
      }
    }
    for (NodeId node = 0; group != 0 && node < layout_->nodes; ++node) {
      for (std::uint64_t lanes = below[node] & group; lanes != 0; lanes &= lanes - 1) {
        const std::size_t lane = std::countr_zero(lanes);
        arrivals[cursors[joins[node * kStepLanes + lane] * kStepLanes + lane]++] = node;
      }
    }
    for (std::size_t lane = first; lane < end; ++lane) {
      if (is_wanted(lane))
        label_lane(lane, limits[lane], {arrivals + starts[lane], arrivals + starts[lane + 1]});
    }
  }
}

void StepPlanes::label_lane(std::size_t lane, std::size_t limit, std::span<const NodeId> arrivals) {
  if (limit == 0) return;
  LaneSpace& space = *lane_;
  std::fill_n(space.states.data(), layout_->nodes, Components::kAbsent);
  Components components(space, 0, wants_all_parts(task_->job));
  std::size_t present = 0;
  for (std::size_t step = 0; step < limit; ++step) {
    profile_->links_visited += components.extend(rows_, arrivals.first(core(step, lane)),
                                                 std::exchange(present, core(step, lane)));
    record(step, lane, components.parts());
  }
}

// Along the links, which arrive between nodes that are already there, each lane is walked.
void StepPlanes::label_links_below(const LaneSteps& limits) {
  const NodeId nodes = layout_->nodes;
  const std::size_t stride = lane_stride();
  std::uint8_t* const lanes = flooded_.data();
  const LaneSteps lowest = limits;
  for (std::size_t node = 0; node < nodes; ++node) {
    const std::uint8_t* const steps = joins_.data() + layout_->position[node] * kStepLanes;
    for (std::size_t lane = 0; lane < kStepLanes; ++lane)
      lanes[lane * stride + node] = std::min(steps[lane], lowest[lane]);
  }
  for (std::size_t lane = 0; lane < kStepLanes; ++lane) {
    const std::size_t limit = limits[lane];
    if (!is_wanted(lane) || limit == 0) continue;
    // Its time is part of labelling.
    Profile walked;
    walk_.run<std::uint8_t>({.nodes = nodes,
                             .links = layout_->links.first(link_counts_[limit - 1]),
                             .steps = limits[lane],
                             .joins = lanes + lane * stride,
                             .joins_vary = true,
                             .link_counts = std::span(link_counts_).first(limit),
                             .all_parts = wants_all_parts(task_->job),
                             .squares = task_->job.measures.squares},
                            walked);
    profile_->links_visited += walked.links_visited;
    for (std::size_t step = 0; step < limit; ++step) record(step, lane, walk_.parts_at(step));
  }
}

}  // namespace kperc::cpu
