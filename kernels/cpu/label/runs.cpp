// Labelling on a graph with `Layout::strides`, such as a lattice. A run is a stretch of live nodes
// that are each linked to the next, and bit operations find the runs and where they touch.
#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <numeric>

#include "kernels/cpu/label/label.hpp"

namespace kperc::cpu {
namespace {

using Bits = std::uint64_t;

// The 64 bits from bit `first` on.
Bits bits_from(const Bits* bitmap, std::size_t first) {
  const Bits* const word = bitmap + first / 64;
  return word[0] >> first % 64 | word[1] << 1 << (63 - first % 64);
}

// One lane's bitmaps have a spare word after them.
struct Runs {
  std::size_t words;
  const Bits* alive;
  // Live nodes that are not linked to a live node just before them.
  Bits* heads;
  // The runs that start before each word.
  std::uint32_t* before;
  // A parent is never a later run than its child.
  std::uint32_t* parents;
  std::uint32_t* sizes;
};

// A run's size is the live nodes from its head to the next. Returns how many there are.
KPERC_COUNTS_BITS std::uint32_t find_runs(const Runs runs, const Bits* linked_to_next) {
  std::uint32_t count = 0;
  std::uint32_t live = 0;
  Bits carry = 0;
  for (std::size_t word = 0; word < runs.words; ++word) {
    const Bits alive = runs.alive[word];
    const Bits continues = alive & linked_to_next[word];
    runs.heads[word] = alive & ~(continues << 1 | carry);
    carry = continues >> 63;
    runs.before[word] = count;
    for (Bits heads = runs.heads[word]; heads != 0; heads &= heads - 1) {
      runs.sizes[count++] = live + std::popcount(alive & (heads - 1) & ~heads);
    }
    live += std::popcount(alive);
  }
  runs.heads[runs.words] = 0;
  runs.sizes[count] = live;
  for (std::uint32_t run = 0; run < count; ++run)
    runs.sizes[run] = runs.sizes[run + 1] - runs.sizes[run];
  std::iota(runs.parents, runs.parents + count, 0);
  return count;
}

[[gnu::always_inline]] inline std::uint32_t run_of(const Runs& runs, std::size_t node) {
  return runs.before[node / 64] + std::popcount(runs.heads[node / 64] << (63 - node % 64)) - 1;
}

[[gnu::always_inline]] inline std::uint32_t first_run_of(std::uint32_t* parents,
                                                         std::uint32_t run) {
  std::uint32_t above = parents[parents[parents[run]]];
  while (parents[above] != above) above = parents[above] = parents[parents[above]];
  return above;
}

KPERC_COUNTS_BITS void join_runs(const Runs runs, const Stride& stride) {
  const std::size_t length = stride.length;
  const Bits* const linked = stride.linked.data();
  std::array<Link, 1024> pairs;
  Bits carry = 0;
  for (std::size_t word = 0; 64 * word + length < 64 * runs.words;) {
    std::size_t count = 0;
    for (; count + 64 <= pairs.size() && 64 * word + length < 64 * runs.words; ++word) {
      const Bits touching =
          runs.alive[word] & linked[word] & bits_from(runs.alive, 64 * word + length);
      // Two runs that go on touching need one union.
      const Bits repeats =
          (touching << 1 | carry) & ~runs.heads[word] & ~bits_from(runs.heads, 64 * word + length);
      carry = touching >> 63;
      for (Bits left = touching & ~repeats; left != 0; left &= left - 1) {
        const std::size_t node = 64 * word + std::countr_zero(left);
        pairs[count++] = {run_of(runs, node), run_of(runs, node + length)};
      }
    }
    for (const Link& pair : std::span(pairs).first(count)) {
      const std::uint32_t u = first_run_of(runs.parents, pair.u);
      const std::uint32_t v = first_run_of(runs.parents, pair.v);
      const std::uint32_t root = std::min(u, v);
      runs.parents[pair.u] = runs.parents[pair.v] = runs.parents[u] = runs.parents[v] = root;
    }
  }
}

Parts label_lane(const Layout& layout, const SingleLane& single) {
  const std::size_t words = layout.padded_nodes / 64;
  LaneSpace& space = single.space;
  auto* const alive = reinterpret_cast<Bits*>(space.order.data());
  std::memcpy(alive, single.bitmaps[0], words * sizeof(Bits));
  alive[words] = 0;
  const Runs runs{words,
                  alive,
                  alive + words + 1,
                  reinterpret_cast<std::uint32_t*>(space.parents.data()),
                  space.queue.data(),
                  space.counters.data()};
  const std::uint32_t count = find_runs(runs, layout.strides[0].linked.data());
  for (const Stride& stride : std::span(layout.strides).subspan(1)) join_runs(runs, stride);
  Parts found;
  for (std::uint32_t run = count; run-- > 0;) {
    const std::uint32_t size = runs.sizes[run];
    const std::uint32_t whole = size & (0U - static_cast<std::uint32_t>(runs.parents[run] == run));
    runs.sizes[runs.parents[run]] += size;
    found.second = std::max(found.second, std::min(found.giant, whole));
    found.giant = std::max(found.giant, whole);
    found.squares += std::uint64_t{whole} * whole;
  }
  return found;
}

}  // namespace

LaneParts label_runs(Batch& batch) {
  batch.copy(batch.scratch[0], batch.alive);
  LaneParts parts;
  batch.for_single_lanes({{batch.scratch[0]}}, batch.lanes, [&](const SingleLane& single) {
    parts[single.lane] = label_lane(batch.layout, single);
    return batch.layout.nodes / 2;
  });
  return parts;
}

}  // namespace kperc::cpu
