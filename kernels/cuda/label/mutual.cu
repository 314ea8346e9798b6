#include "kernels/cuda/label/mutual.hpp"
#include "kernels/cuda/planes/sweep.cuh"
#include "kernels/cuda/runtime/launch.cuh"

namespace kperc::gpu {
namespace {

// Whatever these leave is only more work for union-find.
constexpr std::uint32_t kLonelySweeps = 8;

struct DropLonely {
  static constexpr Counting kCounting = Counting::kAny;
  static constexpr bool kChangesCounted = true;
  static constexpr bool kByLayer = true;
  Words set;

  [[nodiscard]] KPERC_DEVICE Words counted() const { return set; }
  template <class Bits>
  [[nodiscard]] KPERC_DEVICE Bits wanted(Place place) const {
    return load_relaxed(bits_at<Bits>(set, place.word));
  }
  template <class Bits>
  KPERC_DEVICE Bits settle(Place place, Bits lanes, Bits met) const {
    if (any(lanes ^ met)) store_relaxed(bits_at<Bits>(set, place.word), met);
    return lanes ^ met;
  }
};

// With no `arrays`, `set` is the followed one. Otherwise it is shed from that.
KPERC_WIDE_KERNEL void flood_lonely_kernel(Batch followed, Words set, MutualArrays arrays) {
  const bool sheds = arrays.rest.size != 0;
  const std::uint32_t words = followed.shape.words();
  Rounds rounds(followed.control);
  if (sheds) {
    std::uint32_t shed = 0;
    for_each_index(words, [&](std::uint32_t word) {
      const std::uint32_t lanes = load(set, word);
      if (lanes == 0) return;
      store(followed.alive, word, load(followed.alive, word) & ~lanes);
      store(followed.mortal, word, load(followed.mortal, word) & ~lanes);
      ++shed;
    });
    reserve(rounds.counters(), Rounds::kFirst, shed);
    if (rounds.finish().first == 0) return;
    if (thread_in_grid() == 0) store(arrays.changed, 0, 1);
  }
  for (std::uint32_t left = kLonelySweeps; left > 0; --left) {
    if (sweep(followed, DropLonely{set}, rounds) <= break_even_words(followed.shape) / 16) break;
  }
  for_each_index(words, [&](std::uint32_t word) {
    const std::uint32_t lanes = load(set, word);
    if (!sheds) {
      store(followed.mortal, word, load(followed.mortal, word) & lanes);
    } else if (lanes != 0) {
      store(arrays.rest, word, load(arrays.rest, word) | lanes);
    }
  });
  rounds.report();
}

KPERC_KERNEL void remainder_start_kernel(Batch followed, LabelArrays labels, Words rest) {
  for_each_index(followed.shape.words(), [&](std::uint32_t word) {
    store(labels.unreached, word, load(rest, word));
    store(followed.alive, word, load(followed.alive, word) | load(rest, word));
  });
}

// A node that is reinforced, or needs nothing, is a component at least by itself.
KPERC_KERNEL void count_members_kernel(Batch batch, LabelArrays labels, Words members) {
  tally_lanes(batch.shape, batch.tally(kCore),
              [&](Place at) { return load(batch.alive, at.word); });
  tally_lanes(batch.shape, batch.tally(kMembers), [&](Place place) {
    const std::uint32_t joined =
        load(labels.reached, place.word) | load(labels.unreached, place.word);
    const std::uint32_t mortal = load(batch.mortal, place.word);
    std::uint32_t needless = mortal & ~joined;
    for (std::uint32_t layer = 0; layer < batch.shape.layers && needless != 0; ++layer) {
      const Need need =
          need_at<std::uint32_t>(batch, place, layer, links_of<true>(batch, place, layer).count);
      needless &= need.choose(need.fixed == 0 ? ~0U : 0, need.other_k == 0 ? ~0U : 0);
    }
    const std::uint32_t lanes = joined | needless | (load(batch.alive, place.word) & ~mortal);
    store(members, place.word, lanes);
    return lanes;
  });
}

}  // namespace

void drop_lonely(Device& device, const Batch& followed) {
  launch(device, "flood", {.threads = followed.shape.threads(), .cooperative = true},
         flood_lonely_kernel, followed, followed.alive, {});
}

void shed_unreached(Device& device, const Batch& followed, const LabelArrays& labels,
                    const MutualArrays& arrays) {
  launch(device, "flood", {.threads = followed.shape.threads(), .cooperative = true},
         flood_lonely_kernel, followed, labels.unreached, arrays);
}

void add_the_rest(Device& device, const Batch& followed, const LabelArrays& labels,
                  const MutualArrays& arrays) {
  launch(device, "remainder", {followed.shape.words()}, remainder_start_kernel, followed, labels,
         arrays.rest);
}

void count_mutual_members(Device& device, const Batch& batch, const LabelArrays& labels,
                          const MutualArrays& arrays) {
  device.zero(batch.tally(kCore));
  launch(device, "count", {batch.shape.words()}, count_members_kernel, batch, labels, arrays.alive);
}

}  // namespace kperc::gpu
