// What a run has computed so far: all that a checkpoint holds.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/plan/plan.hpp"
#include "src/plan/shard.hpp"
#include "src/tally/done_spans.hpp"
#include "src/tally/statistics.hpp"

namespace kperc {

// Realizations [first, end) of one graph at the points [first_point, end_point). Points that had
// reached --target-se by then are left out of it.
struct Block {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
  std::uint32_t size = 0;
  std::uint32_t instance = 0;
  std::uint32_t first_point = 0;
  std::uint32_t end_point = 0;

  [[nodiscard]] std::uint64_t realizations() const { return end - first; }
};

inline constexpr std::uint64_t kNeverStopped = ~std::uint64_t{0};

// What to add to one of `SizeTotals::counts`.
struct AddedCount {
  std::uint64_t index = 0;
  std::uint64_t count = 0;
};

struct SizeTotals {
  // By instance.
  std::vector<DoneSpans> done;
  // By point: the realizations an instance with which it reached --target-se, or zero if it
  // belongs to another shard.
  std::vector<std::uint64_t> stopped_at;
  // By point and tally.
  std::vector<Moments> moments;
  // By instance, point and tally; empty with one instance.
  std::vector<Int128> instance_sums;
  // As `Job::counts` has them, over all the plan's points.
  std::vector<std::uint64_t> counts;
};

struct Totals {
  Plan plan;
  Shard shard;
  // -R. A shard also keeps the lower values it was extended from, as each step is shared out anew.
  std::vector<std::uint64_t> caps;
  std::vector<SizeTotals> sizes;

  [[nodiscard]] std::uint64_t cap() const { return caps.back(); }
  // How the realizations are divided.
  [[nodiscard]] Shard realization_shard() const { return plan.target_se ? Shard{} : shard; }
};

Totals empty_totals(const Plan& plan, const Shard& shard, std::uint64_t cap);

// The points of `block` that it does not leave out.
std::vector<std::uint32_t> points_in(const Block& block, std::span<const std::uint64_t> stopped_at);

// `moments` holds the tallies of `points`, which are the `points_in` the block.
void record(Totals& totals, const Block& block, std::span<const std::uint32_t> points,
            std::span<const Moments> moments);

// Adds the work of another finished shard of the same plan.
void absorb(Totals& totals, const Totals& other);

// The work that the totals's shard still owes in the realizations below `limit`.
std::vector<Block> missing_blocks(const Totals& totals, std::uint32_t size, std::uint64_t limit);

// The (point, realization) pairs that are still missing, each weighted by its graph's nodes.
double missing_work(const Totals& totals);

// The realization after the last that any instance of the size has begun.
std::uint64_t frontier_of(const Totals& totals, std::uint32_t size);
std::uint64_t frontier_of(const Totals& totals);

// Sets -R. Returns false, and changes nothing, if work beyond it has begun.
bool change_cap(Totals& totals, std::uint64_t cap);

// Of every instance together.
std::uint64_t realizations_of(const Totals& totals, std::uint32_t size, std::uint32_t point);

// The instances that have realizations of the point.
std::vector<Group> groups_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                             unsigned tally);

Estimate estimate_of(const Totals& totals, std::uint32_t size, std::uint32_t point, unsigned tally);

}  // namespace kperc
