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
  // With a k for each lane.
  HWY_INLINE void start(Bytes k) {
    const ByteTag d;
    for (unsigned at = 0; at < kKept; ++at) {
      const Bytes beyond = hn::SaturatedSub(k, hn::Set(d, kKept - 1 - at));
      kept_[at] = hn::VecFromMask(d, hn::Ne(beyond, hn::Zero(d)));
    }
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

// One node in the lanes of `kParts` vectors from `first`, to which the pointers are offset.
struct NodeVisit {
  const StepRound& round;
  NodeId node;
  std::size_t first;
  const std::uint8_t* steps;
  const std::uint8_t* own;
  const std::uint8_t* bounds;
};

// How far the k-th smallest step of a row would move the node's own.
template <bool kRaise, bool kArcs, unsigned kKept>
HWY_INLINE void scan_row(const NodeVisit& visit, std::span<const NodeId> row,
                         Smallest<kKept>* smallest, Bytes* moved) {
  const ByteTag d;
  for (const NodeId *next = row.data(), *const end = next + row.size();;) {
    for (const NodeId* const check = std::min(next + kLinksPerCheck, end); next != check; ++next) {
      for (std::size_t part = 0; part < kParts; ++part) {
        Bytes step = hn::Load(d, visit.steps + *next * kStepLanes + part * kVectorBytes);
        if constexpr (kArcs)
          step = hn::Max(step, hn::Set(d, visit.round.arc_steps[next - visit.round.rows.targets]));
        smallest[part].add(step);
      }
    }
    Bytes any = hn::Zero(d);
    for (std::size_t part = 0; part < kParts; ++part) {
      const Bytes bound = hn::Load(d, visit.bounds + part * kVectorBytes);
      const Bytes before = hn::Load(d, visit.own + part * kVectorBytes);
      moved[part] = kRaise ? hn::SaturatedSub(hn::Min(smallest[part].last(), bound), before)
                           : hn::SaturatedSub(before, hn::Max(smallest[part].last(), bound));
      any = hn::Or(any, moved[part]);
    }
    // More neighbours can only make the k-th smallest smaller.
    if (next == end || (kRaise && is_zero(any))) return;
  }
}

template <bool kArcs, unsigned kKept>
HWY_INLINE void scan_for_need(const NodeVisit& visit, std::span<const NodeId> row,
                              std::uint32_t need, Bytes* moved) {
  const ByteTag d;
  const StepRound& round = visit.round;
  Smallest<kKept> smallest[kParts];
  for (std::size_t part = 0; part < kParts; ++part) {
    Bytes k = hn::Set(d, static_cast<std::uint8_t>(need));
    if (round.rule.has_others) {
      const Bytes others =
          hn::Load(d, round.others + visit.node * kStepLanes + visit.first + part * kVectorBytes);
      k = hn::IfThenElse(hn::Eq(others, hn::Zero(d)),
                         hn::Set(d, static_cast<std::uint8_t>(round.rule.other_need())), k);
    }
    smallest[part].start(k);
  }
  scan_row<true, kArcs>(visit, row, smallest, moved);
}

// For a need too large to keep that many steps: it finds the k-th smallest bit by bit, by counting.
HWY_NOINLINE void search_row(const NodeVisit& visit, std::span<const NodeId> row,
                             std::uint32_t need, std::uint8_t* HWY_RESTRICT moved) {
  constexpr std::size_t kWidth = kParts * kVectorBytes;
  constexpr std::size_t kMostCounted = 255;
  const StepRound& round = visit.round;
  std::uint32_t needs[kWidth];
  for (std::size_t lane = 0; lane < kWidth; ++lane) {
    const bool is_other =
        round.rule.has_others && round.others[visit.node * kStepLanes + visit.first + lane] == 0;
    needs[lane] = is_other ? round.rule.other_need() : need;
  }
  const ByteTag d;
  alignas(64) std::uint8_t found[kWidth] = {};
  for (std::uint8_t bit = 128; bit > 0; bit /= 2) {
    std::uint32_t below[kWidth] = {};
    for (std::size_t first = 0; first < row.size(); first += kMostCounted) {
      alignas(64) std::uint8_t counts[kWidth];
      for (std::size_t at = 0; at < kWidth; at += kVectorBytes) {
        const Bytes tried = hn::Or(hn::Load(d, found + at), hn::Set(d, bit));
        Bytes count = hn::Zero(d);
        for (const NodeId& next : row.subspan(first, std::min(kMostCounted, row.size() - first))) {
          Bytes step = hn::Load(d, visit.steps + next * kStepLanes + at);
          if (round.arc_steps != nullptr)
            step = hn::Max(step, hn::Set(d, round.arc_steps[&next - round.rows.targets]));
          count = hn::Add(count, hn::Min(hn::SaturatedSub(tried, step), hn::Set(d, 1)));
        }
        hn::Store(count, d, counts + at);
      }
      for (std::size_t lane = 0; lane < kWidth; ++lane) below[lane] += counts[lane];
    }
    for (std::size_t lane = 0; lane < kWidth; ++lane)
      found[lane] |= below[lane] < needs[lane] ? bit : 0;
  }
  for (std::size_t lane = 0; lane < kWidth; ++lane) {
    moved[lane] =
        std::max(std::min(found[lane], visit.bounds[lane]), visit.own[lane]) - visit.own[lane];
  }
}

template <bool kArcs>
HWY_INLINE void scan_layers(const NodeVisit& visit, Bytes* moved) {
  const ByteTag d;
  const Rule& rule = visit.round.rule;
  for (std::size_t part = 0; part < kParts; ++part) moved[part] = hn::Zero(d);
  for (std::uint32_t layer = 0; layer < rule.layers; ++layer) {
    const std::span<const NodeId> row = visit.round.rows.layer(layer)[visit.node];
    const std::uint32_t need = rule.need(visit.node, layer);
    const std::uint32_t most = std::max(need, rule.other_need());
    Bytes by_layer[kParts];
    if (most <= 4) {
      scan_for_need<kArcs, 4>(visit, row, need, by_layer);
    } else if (most <= 7) {
      scan_for_need<kArcs, 7>(visit, row, need, by_layer);
    } else if (most <= 16) {
      scan_for_need<kArcs, 16>(visit, row, need, by_layer);
    } else {
      alignas(64) std::uint8_t found[kParts * kVectorBytes];
      search_row(visit, row, need, found);
      for (std::size_t part = 0; part < kParts; ++part)
        by_layer[part] = hn::Load(d, found + part * kVectorBytes);
    }
    for (std::size_t part = 0; part < kParts; ++part)
      moved[part] = hn::Max(moved[part], by_layer[part]);
  }
}

// In place of the number of steps to keep.
constexpr unsigned kAnyRule = 0;

// Returns whether the node changed in the lanes from `first`.
template <bool kRaise, bool kArcs, unsigned kKept>
HWY_INLINE bool visit_node(const StepRound& round, std::uint32_t k, NodeId node,
                           std::size_t first) {
  const ByteTag d;
  const std::size_t at = node * kStepLanes + first;
  const NodeVisit visit{
      round, node, first, round.steps + first, round.steps + at, round.bounds + at};
  const std::span<const NodeId> row = round.rows[node];
  Bytes moved[kParts];
  if constexpr (kKept == kAnyRule) {
    scan_layers<kArcs>(visit, moved);
  } else {
    Smallest<kKept> smallest[kParts];
    for (Smallest<kKept>& part : smallest) part.start(k);
    scan_row<kRaise, kArcs>(visit, row, smallest, moved);
  }
  Bytes before[kParts];
  for (std::size_t part = 0; part < kParts; ++part) {
    before[part] = hn::Load(d, visit.own + part * kVectorBytes);
    hn::Store(kRaise ? hn::Add(before[part], moved[part]) : hn::Sub(before[part], moved[part]), d,
              round.moved + at + part * kVectorBytes);
  }
  const bool changed = !is_zero(hn::Or(moved[0], moved[kParts - 1]));
  if (round.awake != nullptr && changed)
    wake_followers<kRaise>(row, visit.steps, before, moved, round.awake);
  return changed;
}

template <bool kRaise, bool kArcs, unsigned kKept>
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
        if (kKept == kAnyRule && round.rule.has_others)
          __builtin_prefetch(round.others + later * kStepLanes);
        const std::span<const NodeId> row = round.rows[nodes[index + kAhead]];
        for (const NodeId neighbour : row.first(std::min(row.size(), kLinksPerCheck)))
          __builtin_prefetch(round.steps + neighbour * kStepLanes);
      }
      const NodeId node = nodes[index];
      if (round.awake != nullptr) round.awake[node] = 0;
      bool changed = false;
      for (std::size_t first = 0; first < kStepLanes; first += kParts * kVectorBytes)
        changed |= visit_node<kRaise, kArcs, kKept>(round, k, node, first);
      work.changed += static_cast<std::uint64_t>(changed);
      work.links += round.rows.degree(node);
    }
    work.visited += count;
  }
  return work;
}

RoundWork raise_steps(const StepRound& round) {
  const std::uint32_t k = round.rule.most();
  if (round.arc_steps != nullptr) return run_round<true, true, kAnyRule>(round, k);
  if (!round.rule.is_one_k() || k > 7) return run_round<true, false, kAnyRule>(round, k);
  if (k <= 2) return run_round<true, false, 2>(round, k);
  if (k <= 3) return run_round<true, false, 3>(round, k);
  if (k <= 4) return run_round<true, false, 4>(round, k);
  return run_round<true, false, 7>(round, k);
}

RoundWork lower_steps(const StepRound& round) {
  return round.arc_steps != nullptr ? run_round<false, true, 1>(round, 1)
                                    : run_round<false, false, 1>(round, 1);
}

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
RoundWork raise_steps(const StepRound& round) { return HWY_DYNAMIC_DISPATCH(raise_steps)(round); }

HWY_EXPORT(lower_steps);
RoundWork lower_steps(const StepRound& round) { return HWY_DYNAMIC_DISPATCH(lower_steps)(round); }

HWY_EXPORT(find_steps_below);
void find_steps_below(const std::uint8_t* steps, std::size_t nodes, const std::uint8_t* limits,
                      std::uint64_t* lanes) {
  HWY_DYNAMIC_DISPATCH(find_steps_below)(steps, nodes, limits, lanes);
}

}  // namespace kperc::cpu
#endif
