#include "src/tally/totals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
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

bool pools_instances(const Plan& plan, std::uint64_t cap) {
  constexpr std::uint64_t kMostUnpooled = 1 << 18;
  const double nodes = std::ranges::max(plan.sizes, {}, &GraphSize::nodes).nodes;
  // The others need each instance's own count or sums, or their squares could overflow.
  return plan.instances > 1 && std::uint64_t{plan.instances} * plan.points() > kMostUnpooled &&
         !plan.target_se && !plan.descends() && !plan.has(&kSurvivalTally) &&
         std::pow(nodes * static_cast<double>(cap) * (plan.has(&kChiTally) ? nodes : 1), 2) *
                 plan.instances <
             0x1p126;
}

double bytes_of_totals(const Plan& plan, std::uint64_t cap, bool resumable) {
  const bool keeps_each = plan.instances > 1 && (resumable || !pools_instances(plan, cap));
  const double tally_bytes =
      2 * sizeof(Moments) + (keeps_each ? plan.instances * sizeof(Int128) : 0);
  return (tally_bytes * plan.points() * static_cast<double>(plan.tallies.size()) +
          kBytesPerInstance * plan.instances) *
         static_cast<double>(plan.sizes.size());
}

Totals empty_totals(const Plan& plan, const Shard& shard, std::uint64_t cap, bool resumable) {
  require_host_memory(
      bytes_of_totals(plan, cap, resumable),
      fmt::format("tallying {} points on {} instances", plan.points(), plan.instances));
  const std::size_t tallies = plan.points() * plan.tallies.size();
  Totals totals{plan, shard, {cap}, std::vector<SizeTotals>(plan.sizes.size())};
  for (std::uint32_t index = 0; index < totals.sizes.size(); ++index) {
    SizeTotals& size = totals.sizes[index];
    size.done.resize(plan.instances);
    size.stopped_at.assign(plan.points(), kNeverStopped);
    for (std::uint32_t point = 0; plan.target_se && point < plan.points(); ++point) {
      if (!owns_point(shard, index, point, plan.points())) size.stopped_at[point] = 0;
    }
    size.moments.resize(tallies);
    if (!resumable && pools_instances(plan, cap)) {
      size.pooled_sums.resize(tallies);
    } else if (plan.instances > 1) {
      size.instance_sums.resize(tallies * plan.instances);
    }
  }
  return totals;
}

void combine(std::vector<Count>& counts) {
  if (!std::ranges::is_sorted(counts, {}, &Count::key)) std::ranges::sort(counts, {}, &Count::key);
  std::size_t kept = 0;
  for (const Count& count : counts) {
    if (kept > 0 && counts[kept - 1].key() == count.key()) {
      counts[kept - 1].value += count.value;
    } else {
      counts[kept++] = count;
    }
  }
  counts.resize(kept);
}

void add_counts(std::vector<Count>& counts, std::span<const Count> added) {
  const auto known = static_cast<std::ptrdiff_t>(counts.size());
  std::ptrdiff_t at = 0;
  for (const Count& count : added) {
    while (at < known && counts[at].key() < count.key()) ++at;
    if (at < known && counts[at].key() == count.key()) {
      counts[at].value += count.value;
    } else {
      counts.push_back(count);
    }
  }
  std::ranges::inplace_merge(counts, counts.begin() + known, {}, &Count::key);
}

std::span<const Count> counts_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                                 const Counter& counter, std::uint16_t series) {
  const auto place = static_cast<std::uint16_t>(totals.plan.index_of(&counter));
  return std::ranges::equal_range(
      totals.sizes[size].counts, std::tuple(point, place, series), {},
      [](const Count& count) { return std::tuple(count.point, count.counter, count.series); });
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
  Int128* sums = size.instance_sums.empty()
                     ? nullptr
                     : &size.instance_sums[block.instance * size.moments.size()];
  if (!size.pooled_sums.empty())
    sums = size.open_sums.try_emplace(block.instance, size.moments.size()).first->second.data();
  const std::size_t tallies = totals.plan.tallies.size();
  auto next = moments.begin();
  for (const std::uint32_t point : points) {
    for (std::size_t slot = point * tallies; slot < (point + 1) * tallies; ++slot, ++next) {
      size.moments[slot] += *next;
      if (sums != nullptr) sums[slot] += next->sum;
    }
  }
  if (size.pooled_sums.empty() ||
      size.done[block.instance] != DoneSpans{{0, totals.cap(), totals.plan.points()}})
    return;
  for (std::size_t slot = 0; slot < size.moments.size(); ++slot)
    size.pooled_sums[slot] += {sums[slot], sums[slot] * sums[slot]};
  size.open_sums.erase(block.instance);
}

void absorb(Totals& totals, const Totals& other) {
  auto& rounds = totals.predicted_rounds;
  rounds.resize(std::max(rounds.size(), other.predicted_rounds.size()));
  for (std::size_t row = 0; row < other.predicted_rounds.size(); ++row) {
    if (rounds[row].size() < other.predicted_rounds[row].size())
      rounds[row] = other.predicted_rounds[row];
  }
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
    add_counts(size.counts, added.counts);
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

}  // namespace kperc
