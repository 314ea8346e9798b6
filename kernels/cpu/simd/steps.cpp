#include "kernels/cpu/simd/steps.hpp"

#include <algorithm>
#include <array>

#include "kernels/cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/simd/steps.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kperc::cpu::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using ByteTag = hn::CappedTag<std::uint8_t, kStepLanes>;
using Bytes = hn::Vec<ByteTag>;
constexpr std::size_t kVectorBytes = hn::MaxLanes(ByteTag());
// One walk along a row serves this many vectors.
constexpr std::size_t kParts = kVectorBytes < kStepLanes ? 2 : 1;
constexpr std::size_t kLinksPerCheck = 24;

HWY_INLINE bool is_zero(Bytes bytes) {
  return hn::AllTrue(ByteTag(), hn::Eq(bytes, hn::Zero(ByteTag())));
}

// The smallest few of what it is given, in each lane. It starts with zeros where k is fewer.
template <unsigned kKept>
class Smallest {
 public:
  // GCC would compile an implicit constructor without NEON.
  HWY_INLINE Smallest() {}
  HWY_INLINE void start(std::uint32_t k) {
    for (unsigned at = 0; at < kKept; ++at)
      kept_[at] = hn::Set(ByteTag(), at + k < kKept ? 0 : 0xff);
  }
  HWY_INLINE void add(Bytes bytes) {
    for (unsigned at = kKept - 1; at > 0; --at)
      kept_[at] = hn::Min(kept_[at], hn::Max(kept_[at - 1], bytes));
    kept_[0] = hn::Min(kept_[0], bytes);
  }
  [[nodiscard]] HWY_INLINE Bytes last() const { return kept_[kKept - 1]; }

 private:
  Bytes kept_[kKept];
};

// A neighbour can follow only if its own step lies between the old one, included, and the new.
template <bool kRaise>
HWY_INLINE void wake_followers(std::span<const NodeId> row, const std::uint8_t* steps,
                               const Bytes* before, const Bytes* moved, std::uint8_t* awake) {
  for (const NodeId neighbour : row) {
    Bytes within = hn::Zero(ByteTag());
    for (std::size_t part = 0; part < kParts; ++part) {
      const Bytes step = hn::Load(ByteTag(), steps + neighbour * kStepLanes + part * kVectorBytes);
      within = hn::Or(within, hn::SaturatedSub(moved[part], kRaise ? hn::Sub(step, before[part])
                                                                   : hn::Sub(before[part], step)));
    }
    awake[neighbour] |= static_cast<std::uint8_t>(!is_zero(within));
  }
}

// Returns whether the node changed in the lanes from `first`.
template <bool kRaise, unsigned kKept>
HWY_INLINE bool visit(const StepRound& round, std::uint32_t k, NodeId node, std::size_t first) {
  const ByteTag d;
  const std::span<const NodeId> row = round.rows[node];
  std::uint8_t* const steps = round.steps + first;
  std::uint8_t* const own = steps + node * kStepLanes;
  const std::uint8_t* const bounds = round.bounds + first + node * kStepLanes;
  Smallest<kKept> smallest[kParts];
  for (Smallest<kKept>& part : smallest) part.start(k);
  Bytes before[kParts];
  Bytes moved[kParts];
  for (const NodeId *next = row.data(), *const end = next + row.size();;) {
    for (const NodeId* const check = std::min(next + kLinksPerCheck, end); next != check; ++next) {
      for (std::size_t part = 0; part < kParts; ++part)
        smallest[part].add(hn::Load(d, steps + *next * kStepLanes + part * kVectorBytes));
    }
    Bytes any = hn::Zero(d);
    for (std::size_t part = 0; part < kParts; ++part) {
      const Bytes bound = hn::Load(d, bounds + part * kVectorBytes);
      before[part] = hn::Load(d, own + part * kVectorBytes);
      moved[part] = kRaise ? hn::SaturatedSub(hn::Min(smallest[part].last(), bound), before[part])
                           : hn::SaturatedSub(before[part], hn::Max(smallest[part].last(), bound));
      any = hn::Or(any, moved[part]);
    }
    // More neighbours can only make the k-th smallest smaller.
    if (next != end && !(kRaise && is_zero(any))) continue;
    for (std::size_t part = 0; part < kParts; ++part) {
      hn::Store(kRaise ? hn::Add(before[part], moved[part]) : hn::Sub(before[part], moved[part]), d,
                own + part * kVectorBytes);
    }
    const bool changed = !is_zero(any);
    if (round.awake != nullptr && changed)
      wake_followers<kRaise>(row, steps, before, moved, round.awake);
    return changed;
  }
}

template <bool kRaise, unsigned kKept>
HWY_NOINLINE RoundWork run_round(const StepRound round, std::uint32_t k) {
  constexpr std::size_t kTurn = 1024;
  constexpr std::size_t kAhead = 3;
  constexpr std::size_t kCachedNodes = 8192;
  RoundWork work;
  std::array<NodeId, kTurn> nodes;
  for (std::size_t done = 0; done < round.nodes; done += kTurn) {
    const std::size_t size = std::min(kTurn, round.nodes - done);
    const std::size_t low = round.hubs_first ? done : round.nodes - done - size;
    std::size_t count = 0;
    for (std::size_t node = low; node < low + size; ++node) {
      nodes[count] = static_cast<NodeId>(node);
      count += round.awake == nullptr ? 1 : round.awake[node];
    }
    if (!round.hubs_first) std::reverse(nodes.begin(), nodes.begin() + count);
    for (std::size_t index = 0; index < count; ++index) {
      if (round.nodes > kCachedNodes && index + kAhead < count) {
        const NodeId later = nodes[std::min(index + 3 * kAhead, count - 1)];
        __builtin_prefetch(round.rows.targets + round.rows.starts[later]);
        __builtin_prefetch(round.steps + later * kStepLanes);
        __builtin_prefetch(round.bounds + later * kStepLanes);
        const std::span<const NodeId> row = round.rows[nodes[index + kAhead]];
        for (const NodeId neighbour : row.first(std::min(row.size(), kLinksPerCheck)))
          __builtin_prefetch(round.steps + neighbour * kStepLanes);
      }
      const NodeId node = nodes[index];
      if (round.awake != nullptr) round.awake[node] = 0;
      bool changed = false;
      for (std::size_t first = 0; first < kStepLanes; first += kParts * kVectorBytes)
        changed |= visit<kRaise, kKept>(round, k, node, first);
      work.changed += static_cast<std::uint64_t>(changed);
      work.links += round.rows.degree(node);
    }
    work.visited += count;
  }
  return work;
}

RoundWork raise_steps(const StepRound& round, std::uint32_t k) {
  if (k <= 2) return run_round<true, 2>(round, k);
  if (k <= 3) return run_round<true, 3>(round, k);
  if (k <= 4) return run_round<true, 4>(round, k);
  if (k <= 7) return run_round<true, 7>(round, k);
  return run_round<true, kMostStepNeighbours>(round, k);
}

RoundWork lower_steps(const StepRound& round) { return run_round<false, 1>(round, 1); }

void find_steps_below(const std::uint8_t* steps, std::size_t nodes, const std::uint8_t* limits,
                      std::uint64_t* lanes) {
  const ByteTag d;
  for (std::size_t node = 0; node < nodes; ++node) {
    std::uint64_t found = 0;
    for (std::size_t first = 0; first < kStepLanes; first += kVectorBytes) {
      const Bytes room = hn::SaturatedSub(hn::LoadU(d, limits + first),
                                          hn::Load(d, steps + node * kStepLanes + first));
      std::uint64_t bits = 0;
      hn::StoreMaskBits(d, hn::Ne(room, hn::Zero(d)), reinterpret_cast<std::uint8_t*>(&bits));
      found |= bits << first;
    }
    lanes[node] = found;
  }
}

}  // namespace kperc::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kperc::cpu {

HWY_EXPORT(raise_steps);
RoundWork raise_steps(const StepRound& round, std::uint32_t k) {
  return HWY_DYNAMIC_DISPATCH(raise_steps)(round, k);
}

HWY_EXPORT(lower_steps);
RoundWork lower_steps(const StepRound& round) { return HWY_DYNAMIC_DISPATCH(lower_steps)(round); }

HWY_EXPORT(find_steps_below);
void find_steps_below(const std::uint8_t* steps, std::size_t nodes, const std::uint8_t* limits,
                      std::uint64_t* lanes) {
  HWY_DYNAMIC_DISPATCH(find_steps_below)(steps, nodes, limits, lanes);
}

}  // namespace kperc::cpu
#endif
