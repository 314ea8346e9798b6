// What a run has computed so far: all that a checkpoint holds.
#pragma once

#include <cstdint>
#include <map>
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

// The least and the greatest of some values.
struct Extremes {
  std::uint32_t least = ~0U;
  std::uint32_t most = 0;

  void add(Extremes other) { *this = {std::min(least, other.least), std::max(most, other.most)}; }
};

struct SizeTotals {
  // By instance.
  std::vector<DoneSpans> done;
  // By point: the realizations an instance with which it reached --target-se, or zero if it
  // belongs to another shard.
  std::vector<std::uint64_t> stopped_at;
  // By point and tally.
  std::vector<Moments> moments;
  // By instance, point and tally; empty with one instance, or when they are pooled.
  std::vector<Int128> instance_sums;
  // In the order of their keys, each once.
  std::vector<Count> counts;

  // No checkpoint holds the rest. When instances are pooled: the sums of those that are not
  // finished, and by point and tally the moments of the others' sums.
  std::map<std::uint32_t, std::vector<Int128>> open_sums;
  std::vector<Moments> pooled_sums;
  // By point: of the giants that this process has seen.
  std::vector<Extremes> giants;
};

struct Totals {
  Plan plan;
  Shard shard;
  // -R. A shard also keeps the lower values it was extended from, as each step is shared out anew.
  std::vector<std::uint64_t> caps;
  std::vector<SizeTotals> sizes;
  // Empty, or for `cascade` mean field's n by row of `simulate` and round. Shards keep it because
  // they are merged without the network.
  std::vector<std::vector<double>> predicted_rounds;

  [[nodiscard]] std::uint64_t cap() const { return caps.back(); }
  // How the realizations are divided.
  [[nodiscard]] Shard realization_shard() const { return plan.target_se ? Shard{} : shard; }
};

// Whether there are so many instances and points that errors come from the moments of the
// instances' sums. Only a run that is `resumable` then keeps each of those sums.
bool pools_instances(const Plan& plan, std::uint64_t cap);

double bytes_of_totals(const Plan& plan, std::uint64_t cap, bool resumable);

Totals empty_totals(const Plan& plan, const Shard& shard, std::uint64_t cap, bool resumable = true);

// Sorts counts, and sums those of one key.
void combine(std::vector<Count>& counts);
void add_counts(std::vector<Count>& counts, std::span<const Count> added);

// One series of one of the plan's counters, by instance and index.
std::span<const Count> counts_of(const Totals& totals, std::uint32_t size, std::uint32_t point,
                                 const Counter& counter, std::uint16_t series = 0);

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

}  // namespace kperc
