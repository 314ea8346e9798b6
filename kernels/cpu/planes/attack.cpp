// The nodes that an attack spares, on planes.
#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "kernels/cpu/planes/sample.hpp"
#include "kernels/cpu/simd/draws.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "src/base/threads.hpp"

namespace kperc::cpu {
namespace {

// The numbers with which one realization shuffles its ties, as docs/attacks.md defines them.
class TieDraws {
 public:
  static constexpr std::size_t kAtOnce = 1024;

  TieDraws(Stream stream, std::uint64_t realization)
      : draws_(seed_of(stream, realization), Purpose::kAttackTies, 0, 1) {}

  // Calls take(how many came before, numbers) until it has had `count`, the first below `bound`
  // and each next below one less. Unless they are wanted, it only uses up their words.
  template <bool kWanted, class Take>
  void draw_falling(std::uint32_t bound, std::uint32_t count, const Take& take) {
    std::array<std::uint32_t, kAtOnce> numbers;
    for (std::uint32_t done = 0; done < count;) {
      const std::span<const Word> words = at_hand();
      const auto some =
          static_cast<std::uint32_t>(std::min<std::size_t>(count - done, words.size()));
      if (scale_falling(words.first(some), bound - done, kWanted ? numbers.data() : nullptr)) {
        used_ += some;
      } else {
        for (std::uint32_t at = 0; at < some; ++at) numbers[at] = below(bound - done - at);
      }
      if constexpr (kWanted) take(done, std::span(numbers).first(some));
      done += some;
    }
  }

 private:
  static Stream seed_of(Stream stream, std::uint64_t realization) {
    const RandomBlock key =
        random_block(stream, Purpose::kAttackTies, static_cast<std::uint32_t>(realization),
                     realization >> 32, 1);
    return {std::uint64_t{key.word[1]} << 32 | key.word[0], stream.instance};
  }

  // A small graph needs few words.
  std::span<const Word> at_hand() {
    if (used_ == held_) {
      held_ = std::min(kAtOnce, 2 * held_ + kMaxWords * kBlockPlanes);
      draw_sequence(draws_, blocks_, std::span(words_).first(held_));
      blocks_ += held_ / kBlockPlanes;
      used_ = 0;
    }
    return std::span(words_).subspan(used_, held_ - used_);
  }

  std::uint32_t below(std::uint32_t bound) {
    for (;;) {
      const std::uint64_t product = std::uint64_t{at_hand()[0]} * bound;
      ++used_;
      if (static_cast<std::uint32_t>(product) >= (0U - bound) % bound) return product >> 32;
    }
  }

  Draws draws_;
  std::array<Word, kAtOnce> words_;
  std::uint32_t blocks_ = 0;
  std::size_t held_ = 0;
  std::size_t used_ = 0;
};

// Only the class of ties that the level cuts is shuffled, and only as far as the cut.
void spare_among_ties(const Batch& batch, std::uint32_t level, Word* spared) {
  const FailureOrder& order = *batch.task.instance.attack;
  const auto end = std::ranges::upper_bound(order.tie_starts, level);
  if (end == order.tie_starts.end() || end[-1] == level) return;
  const std::uint32_t first = end[-1];
  const std::uint32_t size = *end - first;
  share_work(batch.space.shape.lane_members, batch.words, [&](std::size_t word, unsigned member) {
    const LaneSpace& space = batch.space.lane_spaces[member];
    std::uint32_t* const tied = space.order.data();
    Word* const lanes = space.counters.data();
    std::fill_n(lanes, size, 0);
    for (Word left = batch.lanes.words[word]; left != 0; left &= left - 1) {
      batch.job.throw_if_stopped();
      const unsigned bit = std::countr_zero(left);
      TieDraws draws(batch.task.instance.stream, batch.realization(word * kWordLanes + bit));
      for (auto start = order.tie_starts.begin(); start != end - 1; ++start) {
        const std::uint32_t earlier = start[1] - start[0];
        if (earlier > 1) draws.draw_falling<false>(earlier, earlier - 1, 0);
      }
      std::iota(tied, tied + size, 0);
      draws.draw_falling<true>(size, level - first,
                               [=](std::uint32_t done, std::span<const std::uint32_t> offsets) {
                                 std::uint32_t* next = tied + done;
                                 for (const std::uint32_t offset : offsets) {
                                   lanes[std::exchange(next[offset], *next)] |= 1U << bit;
                                   ++next;
                                 }
                               });
    }
    for (std::uint32_t at = 0; at < size; ++at)
      spared[std::size_t{batch.layout.position[order.nodes[first + at]]} * batch.words + word] =
          lanes[at];
  });
}

void spare_by_ranks(const Batch& batch, std::uint32_t level, Word* spared) {
  std::array<const std::uint32_t*, kMaxLanes> ranks{};
  share_work(batch.space.shape.members, batch.words * kWordLanes, [&](std::size_t lane, unsigned) {
    batch.job.throw_if_stopped();
    if (batch.lanes.has(lane))
      ranks[lane] = batch.space.ranks.of(batch.task, batch.realization(lane)).data();
  });
  // These ranges are of the graph's own numbers.
  batch.for_ranges([&](NodeRange range, unsigned) {
    std::vector<Word> lanes(std::max(std::min(range.end, batch.layout.nodes), range.begin) -
                            range.begin);
    for (unsigned word = 0; word < batch.words; ++word) {
      std::ranges::fill(lanes, 0);
      for (unsigned bit = 0; bit < kWordLanes; ++bit) {
        const std::uint32_t* const own = ranks[word * kWordLanes + bit];
        for (std::size_t at = 0; own != nullptr && at < lanes.size(); ++at)
          lanes[at] |= own[range.begin + at] < level ? 1U << bit : 0;
      }
      for (std::size_t at = 0; at < lanes.size(); ++at)
        spared[std::size_t{batch.layout.position[range.begin + at]} * batch.words + word] =
            lanes[at];
    }
  });
}

}  // namespace

void spare_from_attack(const Batch& batch, std::uint64_t level, Word* spared) {
  const FailureOrder& order = *batch.task.instance.attack;
  const auto count = static_cast<std::uint32_t>(std::min<std::uint64_t>(level, batch.layout.nodes));
  if (order.nodes.empty()) {
    batch.clear(spared);
    return spare_by_ranks(batch, count, spared);
  }
  std::uint8_t* const is_spared = batch.space.changed.data();
  std::fill_n(is_spared, batch.layout.nodes, 0);
  for (const NodeId node : std::span(order.nodes).first(count)) is_spared[node] = 1;
  pick_in_all_lanes(batch, spared, [=](NodeId node) { return is_spared[node] != 0; });
  spare_among_ties(batch, count, spared);
}

}  // namespace kperc::cpu
