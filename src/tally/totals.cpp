#include "src/tally/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "src/base/host_memory.hpp"

namespace kperc {
namespace {

// An instance's spans and its entry in the list of missing work, with the allocator's overhead.
constexpr double kBytesPerInstance = 128;

template <typename Value>
void add_each(std::vector<Value>& sums, const std::vector<Value>& values) {
  for (std::size_t index = 0; index < sums.size(); ++index) sums[index] += values[index];
}

}  // namespace

Totals empty_totals(const Plan& plan, const Shard& shard, std::uint64_t cap) {
  const std::size_t tallies = std::size_t{plan.points()} * plan.tallies();
  const std::size_t sums = plan.instances > 1 ? tallies * plan.instances : 0;
  const double bytes = static_cast<double>(tallies * sizeof(Moments) + sums * sizeof(Int128)) +
                       kBytesPerInstance * plan.instances;
  require_host_memory(
      bytes * static_cast<double>(plan.sizes.size()),
      fmt::format("tallying {} points on {} instances", plan.points(), plan.instances));
  Totals totals{plan, shard, {cap}, std::vector<SizeTotals>(plan.sizes.size())};
  for (std::uint32_t index = 0; index < totals.sizes.size(); ++index) {
    SizeTotals& size = totals.sizes[index];
    size.done.resize(plan.instances);
    size.stopped_at.assign(plan.points(), kNeverStopped);
    for (std::uint32_t point = 0; plan.target_se && point < plan.points(); ++point) {
      if (!owns_point(shard, index, point, plan.points())) size.stopped_at[point] = 0;
    }
    size.moments.resize(tallies);
    size.instance_sums.resize(sums);
    require_host_memory(static_cast<double>(plan.counts(index) * sizeof(std::uint64_t)),
                        "the counts of a run");
    size.counts.resize(plan.counts(index));
  }
  return totals;
}

std::vector<std::uint32_t> points_in(const Block& block,
                                     std::span<const std::uint64_t> stopped_at) {
  std::vector<std::uint32_t> points;
  for (std::uint32_t point = block.first_point; point < block.end_point; ++point) {
    if (block.first < stopped_at[point]) points.push_back(point);
  }
  return points;
}

void record(Totals& totals, const Block& block, std::span<const std::uint32_t> points,
            std::span<const Moments> moments) {
  SizeTotals& size = totals.sizes[block.size];
  mark_done(size.done[block.instance], {block.first, block.end, block.end_point});
  const std::size_t tallies = totals.plan.tallies();
  const std::size_t instance_start = block.instance * size.moments.size();
  auto next = moments.begin();
  for (const std::uint32_t point : points) {
    for (std::size_t slot = point * tallies; slot < (point + 1) * tallies; ++slot, ++next) {
      size.moments[slot] += *next;
      if (!size.instance_sums.empty()) size.instance_sums[instance_start + slot] += next->sum;
    }
  }
}

void absorb(Totals& totals, const Totals& other) {
  for (std::size_t index = 0; index < totals.sizes.size(); ++index) {
    SizeTotals& size = totals.sizes[index];
    const SizeTotals& added = other.sizes[index];
    for (std::size_t instance = 0; instance < size.done.size(); ++instance) {
      for (const Span& span : added.done[instance]) mark_done(size.done[instance], span);
    }
    for (std::size_t point = 0; point < size.stopped_at.size(); ++point) {
      size.stopped_at[point] = std::max(size.stopped_at[point], added.stopped_at[point]);
    }
    add_each(size.moments, added.moments);
    add_each(size.counts, added.counts);
    add_each(size.instance_sums, added.instance_sums);
  }
}

std::vector<Block> missing_blocks(const Totals& totals, std::uint32_t size, std::uint64_t limit) {
  const SizeTotals& state = totals.sizes[size];
  const std::uint32_t points = totals.plan.points();
  limit = std::min(limit, std::ranges::max(state.stopped_at));
  std::vector<Block> blocks;
  for (std::uint32_t instance = 0; instance < totals.plan.instances; ++instance) {
    std::uint64_t lower_cap = 0;
    for (const std::uint64_t cap : totals.caps) {
      const auto [first, end] = share_of(totals.realization_shard(), std::exchange(lower_cap, cap),
                                         cap, instance, totals.plan.instances);
      for (const Span& gap :
           find_gaps(state.done[instance], {first, std::min(end, limit), points})) {
        blocks.push_back({gap.first, gap.end, size, instance, gap.points, points});
      }
    }
  }
  return blocks;
}

double missing_work(const Totals& totals) {
  double work = 0;
  for (std::uint32_t size = 0; size < totals.sizes.size(); ++size) {
    const std::vector<std::uint64_t>& stopped_at = totals.sizes[size].stopped_at;
    for (const Block& block : missing_blocks(totals, size, totals.cap())) {
      const auto running =
          std::count(stopped_at.begin() + block.first_point, stopped_at.end(), kNeverStopped);
      work += static_cast<double>(running) * static_cast<double>(block.realizations()) *
              totals.plan.sizes[size].nodes;
    }
  }
  return work;
}

std::uint64_t frontier_of(const Totals& totals, std::uint32_t size) {
  std::uint64_t frontier = 0;
  for (const DoneSpans& done : totals.sizes[size].done) {
    if (!done.empty()) frontier = std::max(frontier, done.back().end);
  }
  return frontier;
}

std::uint64_t frontier_of(const Totals& totals) {
  std::uint64_t frontier = 0;
  for (std::uint32_t size = 0; size < totals.sizes.size(); ++size) {
    frontier = std::max(frontier, frontier_of(totals, size));
  }
  return frontier;
}

bool change_cap(Totals& totals, std::uint64_t cap) {
  const std::uint64_t frontier = frontier_of(totals);
  std::vector<std::uint64_t> caps;
  if (totals.realization_shard().count > 1) {
    // Steps that have begun stay as they were shared out.
    for (const std::uint64_t step : totals.caps) {
      if (step <= cap || frontier > (caps.empty() ? 0 : caps.back())) caps.push_back(step);
    }
  }
  if (cap < (caps.empty() ? frontier : caps.back())) return false;
  if (caps.empty() || caps.back() < cap) caps.push_back(cap);
  totals.caps = std::move(caps);
  return true;
}

std::uint64_t realizations_of(const Totals& totals, std::uint32_t size, std::uint32_t point) {
  const SizeTotals& state = totals.sizes[size];
  std::uint64_t count = 0;
  for (const DoneSpans& done : state.done) {
    count += count_done(done, point, state.stopped_at[point]);
  }
  return count;
}

std::vector<Group> groups_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                             unsigned tally) {
  const SizeTotals& state = totals.sizes[size];
  const std::size_t slot = std::size_t{point} * totals.plan.tallies() + tally;
  std::vector<Group> groups;
  for (std::size_t instance = 0; instance < state.done.size(); ++instance) {
    const std::uint64_t count = count_done(state.done[instance], point, state.stopped_at[point]);
    if (count == 0) continue;
    groups.push_back({state.instance_sums.empty()
                          ? state.moments[slot].sum
                          : state.instance_sums[instance * state.moments.size() + slot],
                      count});
  }
  return groups;
}

Estimate estimate_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                     unsigned tally) {
  const Plan& plan = totals.plan;
  const NodeId nodes = plan.descends() ? 1 : plan.sizes[size].nodes;
  Estimate result = estimate(totals.sizes[size].moments[point * plan.tallies() + tally],
                             realizations_of(totals, size, point), nodes);
  if (plan.instances > 1) result.se = error_between(groups_of(totals, size, point, tally), nodes);
  for (std::optional<double>* value : {&result.mean, &result.sd, &result.se}) {
    if (plan.descends() && *value) **value *= unit_of(plan, size, tally);
  }
  return result;
}

}  // namespace kperc
