// Step i of Fisher-Yates takes the item at some place j >= i, and leaves there the one from place
// i. So the item that a step takes was left by the latest earlier step with the same j, if there is
// one, and so on back. Both the steps of one j and these chains are a logarithm long.
#include "kernels/cuda/graph/shuffle.hpp"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {
namespace {

// For each list and place. Steps are stored plus one, so that zero ends a chain.
struct Swaps {
  // Of its step: j - i.
  Words distances;
  // One step with this j, and for each step another with the same.
  Words heads;
  Words next;
};

// The last of the runs from `first` to `end` that is `reached`, or else the first.
template <class Reached>
KPERC_DEVICE std::uint32_t last_run(Array<Run> runs, std::uint32_t first, std::uint32_t end,
                                    Reached reached) {
  while (end - first > 1) {
    const std::uint32_t middle = first + (end - first) / 2;
    if (reached(load(runs, middle))) {
      first = middle;
    } else {
      end = middle;
    }
  }
  return first;
}

KPERC_DEVICE Stream stream_of_list(const Shuffles& shuffles, std::uint32_t list) {
  const Stream stream{shuffles.stream.seed,
                      shuffles.stream.instance + list / shuffles.realizations};
  if (shuffles.purpose != Purpose::kAttackTies) return stream;
  const std::uint64_t realization = shuffles.first_realization + list % shuffles.realizations;
  const RandomBlock key = random_block(
      stream, shuffles.purpose, static_cast<std::uint32_t>(realization), realization >> 32, 1);
  return {std::uint64_t{key.word[1]} << 32 | key.word[0], stream.instance};
}

// A word that Lemire's method rejects moves every later draw on by one word. That is rare, so a
// block tries all its words at once, keeps those before the first rejection, and tries again.
KPERC_KERNEL void draw_swaps_kernel(Shuffles shuffles, Swaps swaps) {
  constexpr std::uint32_t kNone = ~0U;
  const Array<Run> runs = shuffles.runs.all;
  const auto lists = static_cast<std::uint32_t>(swaps.heads.size / shuffles.places);
  for (std::uint32_t list = block_in_grid(); list < lists; list += grid_blocks()) {
    const std::uint32_t first_run = load(shuffles.runs.firsts, list / shuffles.realizations);
    const std::uint32_t end_run = load(shuffles.runs.firsts, list / shuffles.realizations + 1);
    if (first_run == end_run) continue;
    const Run last = load(runs, last_run(runs, first_run, end_run,
                                         [&](Run run) { return run.start < shuffles.high; }));
    if (last.start >= shuffles.high) continue;
    const std::uint32_t draws = last.first_draw + smaller(shuffles.high, last.end - 1) - last.start;
    const Stream stream = stream_of_list(shuffles, list);
    const std::uint32_t first_place = list * shuffles.places;

    for (std::uint32_t used = 0, rejected = 0; used - rejected < draws;) {
      const std::uint32_t block = used / kBlockPlanes + thread_in_block();
      const RandomBlock words = random_block(stream, shuffles.purpose, 0, block, 0);
      if (thread_in_block() == 0) store(shared_words(), 0, kNone);
      sync_block();
      std::uint32_t steps[kBlockPlanes];
      std::uint32_t distances[kBlockPlanes];
      std::uint32_t at = last_run(runs, first_run, end_run, [&](Run run) {
        return run.first_draw + rejected <= block * kBlockPlanes;
      });
      Run run = load(runs, at);
#pragma unroll
      for (std::uint32_t plane = 0; plane < kBlockPlanes; ++plane) {
        const std::uint32_t word = block * kBlockPlanes + plane;
        distances[plane] = 0;
        if (word < used || word - rejected >= draws) continue;
        while (word - rejected - run.first_draw >= run.end - run.start - 1) run = load(runs, ++at);
        steps[plane] = run.start + word - rejected - run.first_draw;
        const std::uint32_t bound = run.end - steps[plane];
        const std::uint32_t low = words.word[plane] * bound;
        if (low < bound && low < (0U - bound) % bound) atomic_min(shared_words(), 0, word);
        if (run.end > shuffles.low) distances[plane] = __umulhi(words.word[plane], bound);
      }
      sync_block();
      const std::uint32_t first_rejected = load(shared_words(), 0);
      sync_block();
#pragma unroll
      for (std::uint32_t plane = 0; plane < kBlockPlanes; ++plane) {
        if (distances[plane] == 0 || block * kBlockPlanes + plane >= first_rejected) continue;
        const std::uint32_t step = first_place + steps[plane];
        store(swaps.distances, step, distances[plane]);
        store(swaps.next, step, atomic_exchange(swaps.heads, step + distances[plane], step + 1));
      }
      if (first_rejected == kNone) {
        used = (used / kBlockPlanes + kBlockThreads) * kBlockPlanes;
      } else {
        KPERC_TRACE(swap_rejected);
        used = first_rejected + 1;
        ++rejected;
      }
    }
  }
}

// Replaces each distance by the source.
KPERC_KERNEL void trace_swaps_kernel(std::uint32_t places, Swaps swaps) {
  for_each_index(static_cast<std::uint32_t>(swaps.heads.size), [&](std::uint32_t step) {
    std::uint32_t place = step + load(swaps.distances, step);
    for (std::uint32_t before = step;; place = before) {
      std::uint32_t latest = 0;
      for (auto at = load(swaps.heads, place); at != 0; at = load(swaps.next, at - 1)) {
        if (at <= before) latest = larger(latest, at);
      }
      if (latest == 0) break;
      before = latest - 1;
    }
    store(swaps.distances, step, place % places);
  });
}

}  // namespace

void shuffle_places(Device& device, const Shuffles& shuffles, Words sources) {
  if (sources.size == 0) return;
  const Buffer<> heads(device, sources.size);
  const Buffer<> next(device, sources.size);
  const Swaps swaps{sources, heads.view(), next.view()};
  device.zero(swaps.distances);
  device.zero(swaps.heads);
  launch(device, "shuffle", {sources.size / shuffles.places * kBlockThreads}, draw_swaps_kernel,
         shuffles, swaps);
  launch(device, "shuffle", {sources.size}, trace_swaps_kernel, shuffles.places, swaps);
}

}  // namespace kperc::gpu
