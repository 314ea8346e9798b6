#include "kernels/cpu/node_steps.hpp"

#include <array>
#include <bit>
#include <numeric>

#include "kernels/cpu/layout.hpp"
#include "kernels/cpu/sample.hpp"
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

}  // namespace

StepTable::StepTable(const Job& job, NodeId nodes, Purpose for_purpose,
                     std::span<const Point> steps)
    : purpose(for_purpose),
      of_draws(job.sampling == Sampling::kBernoulli &&
               (purpose == Purpose::kFailure ? job.failure_ranks == nullptr
                                             : job.reinforcement_rank.empty())) {
  for (const Point& point : steps) {
    levels_.push_back(purpose == Purpose::kFailure ? point.spared : point.reinforced);
    is_random = is_random || !is_fixed_level(job, nodes, purpose, levels_.back());
  }
  is_flat = levels_.front() == levels_.back();
  shift_ = std::max<unsigned>(of_draws ? 32 : std::bit_width(nodes), kBits) - kBits;
  std::uint32_t step = 0;
  for (std::uint64_t top = 0; top < 1U << kBits; ++top) {
    while (step < levels_.size() && levels_[step] <= top << shift_) ++step;
    const bool open = step < levels_.size() && levels_[step] < (top + 1) << shift_;
    entries_.push_back(open ? step | kOpen : step);
  }
  // For the ranks beyond the table.
  entries_.push_back(step | kOpen);
}

SteppedCurve::SteppedCurve(const Job& job, NodeId nodes, Axis along, std::vector<Point> rising)
    : axis(along),
      steps(std::move(rising)),
      spared(job, nodes, Purpose::kFailure, steps),
      reinforced(job, nodes, Purpose::kReinforcement, steps) {}

SteppedCurve stepped(const Job& job, NodeId nodes, const Curve& curve) {
  std::vector<Point> rising(curve.points.size());
  std::transform(curve.points.rbegin(), curve.points.rend(), rising.begin(),
                 [&](std::uint32_t index) { return job.points[index]; });
  return {job, nodes, curve.axis, std::move(rising)};
}

template <class Step>
void NodeSteps::fill(const Job& job, const StepTable& table, std::uint64_t realization,
                     std::span<Step> steps) {
  const bool is_listed =
      table.purpose == Purpose::kReinforcement && !job.reinforcement_rank.empty();
  if (!table.is_random && !is_listed) {
    std::ranges::fill(steps, static_cast<Step>(table.step_of(0)));
  } else if (table.of_draws && table.is_flat) {
    step_by_level(job.stream, table, realization, steps);
  } else if (table.of_draws) {
    step_by_draws(job.stream, table, realization, steps);
  } else {
    std::ranges::transform(
        is_listed ? job.reinforcement_rank : ranks(job, table.purpose, realization, steps.size()),
        steps.begin(), [&](std::uint32_t rank) { return static_cast<Step>(table.step_of(rank)); });
  }
}

template void NodeSteps::fill(const Job&, const StepTable&, std::uint64_t, std::span<std::uint8_t>);
template void NodeSteps::fill(const Job&, const StepTable&, std::uint64_t,
                              std::span<std::uint32_t>);

std::span<const std::uint32_t> NodeSteps::ranks(const Job& job, Purpose purpose,
                                                std::uint64_t realization, NodeId nodes) {
  const std::span found(values_.room_for(nodes), nodes);
  if (purpose == Purpose::kFailure && job.failure_ranks != nullptr) {
    (*job.failure_ranks)(realization, found);
    return found;
  }
  std::uint32_t rank = 0;
  for (const std::uint64_t pair : sorted_draws(job.stream, purpose, realization, nodes))
    found[static_cast<NodeId>(pair)] = rank++;
  return found;
}

// Draws are uniform, so a bucket for each node leaves little for an insertion sort to do.
std::span<const std::uint64_t> NodeSteps::sorted_draws(Stream stream, Purpose purpose,
                                                       std::uint64_t realization, NodeId nodes) {
  std::uint32_t* const values = values_.room_for(nodes);
  std::uint32_t* const starts = starts_.room_for(std::size_t{nodes} + 1);
  std::uint64_t* const sorted = sorted_.room_for(nodes);
  const auto bucket_of = [nodes](std::uint32_t value) {
    return std::uint64_t{value} * nodes >> 32;
  };
  std::fill_n(starts, std::size_t{nodes} + 1, 0);
  draw_in_runs(Draws(stream, purpose, realization / kWordLanes, 1), realization % kWordLanes,
               kDrawBlocks, nodes, [&](NodeId first, std::span<Word> run) {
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
  return {sorted, nodes};
}

}  // namespace kperc::cpu
