#include "kernels/cpu/simd/visits.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <ranges>

#include "kernels/cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/simd/visits.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/cpu/simd/counters-inl.hpp"
#include "kernels/cpu/simd/words-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace kperc::cpu::HWY_NAMESPACE {

// A row is read this far before asking whether the rest can matter.
constexpr std::uint32_t kLinksPerCheck = 16;
constexpr std::size_t kPrefetchNodes = 8;

template <class D>
HWY_INLINE bool is_empty(D d, hn::Vec<D> lanes) {
  return hn::AllTrue(d, hn::Eq(lanes, hn::Zero(d)));
}

// Feeds a node's neighbours in `plane` to `kParts` counters, a vector each, until they are full in
// all of `lanes`.
template <std::size_t kParts = 1, class D, class Counter>
HWY_INLINE std::uint32_t count_row(D d, std::span<const NodeId> row, const Word* plane,
                                   std::size_t words, const hn::Vec<D>* lanes, Counter* counters) {
  const NodeId* next = row.data();
  const NodeId* const end = next + row.size();
  while (true) {
    const NodeId* const check = end - next > kLinksPerCheck + 4 ? next + kLinksPerCheck : end;
    for (; next != check; ++next) {
#pragma GCC unroll 2
      for (std::size_t part = 0; part < kParts; ++part) {
        counters[part].add(hn::Load(d, plane + *next * words + part * hn::Lanes(d)));
      }
    }
    if (next == end) break;
    auto short_lanes = hn::Zero(d);
#pragma GCC unroll 2
    for (std::size_t part = 0; part < kParts; ++part) {
      short_lanes = hn::Or(short_lanes, hn::AndNot(counters[part].full(), lanes[part]));
    }
    if (is_empty(d, short_lanes)) break;
  }
  return static_cast<std::uint32_t>(next - row.data());
}

HWY_INLINE void prefetch_row(const Rows& rows, NodeId node, const Word* plane, std::size_t words) {
  const std::span<const NodeId> row = rows[node];
  for (const NodeId neighbour : row.first(std::min<std::size_t>(row.size(), kLinksPerCheck + 4))) {
    __builtin_prefetch(plane + neighbour * words, 0, 2);
  }
}

enum class Visit { kFlood, kOneK, kAnyRule };

// Leaves in `enough` the lanes of `open` in which a node has what it needs in every layer. `at` is
// the place of its lanes, and `plane` starts at their first word.
template <std::size_t kParts, class D, class Counter>
HWY_INLINE std::uint32_t count_layers(D d, const Rows& rows, const Pruning& pruning,
                                      const Counter& for_others, NodeId node, std::size_t at,
                                      const Word* plane, std::size_t words, hn::Vec<D>* enough) {
  std::uint32_t read = 0;
  for (std::uint32_t layer = 0; layer < rows.layers; ++layer) {
    const Counter own(pruning.rule.need(node, layer));
    Counter counters[] = {own, own};
    if (pruning.rule.has_others) {
#pragma GCC unroll 2
      for (std::size_t part = 0; part < kParts; ++part)
        counters[part].take(for_others, hn::Load(d, pruning.others + at + part * hn::Lanes(d)));
    }
    read += count_row<kParts>(d, rows.layer(layer)[node], plane, words, enough, counters);
#pragma GCC unroll 2
    for (std::size_t part = 0; part < kParts; ++part)
      enough[part] = hn::And(enough[part], counters[part].full());
    if (layer > 1 && is_empty(d, hn::Or(enough[0], enough[kParts - 1]))) break;
  }
  return read;
}

// A node's lanes flip where they are open and have enough neighbours in `plane` (when flooding), or
// do not (when pruning). No branch depends on the outcome, so that cache misses overlap. A flood
// has its live nodes in the place of the reinforced.
template <Visit kVisit, std::size_t kParts, class D, class Counter>
HWY_NOINLINE void visit_in_parts(D d, const Neighbourhood graph, const Counter& empty,
                                 const Pruning pruning, const Word* plane, Word* flipping,
                                 Visits& visits) {
  constexpr bool kFlood = kVisit == Visit::kFlood;
  const Word* const fixed = pruning.reinforced;
  const bool has_fixed = kVisit != Visit::kAnyRule || fixed != nullptr;
  constexpr std::size_t kStep = kParts * hn::MaxLanes(D());
  const std::size_t words = kParts == 1 || kStep == kMaxWords ? kStep : graph.words;
  alignas(64) Word flips[(kMostVisits + 1) * kMaxWords];
  alignas(64) Word unchanged[kMaxWords];
  NodeId* const nodes = visits.nodes.data();
  const std::size_t count = visits.nodes.size();
  std::uint8_t* const settled = visits.settled;
  std::size_t changed = 0;
  std::uint64_t links = 0;
  for (std::size_t index = 0; index < count; ++index) {
    if (graph.prefetch && index + kPrefetchNodes < count) {
      const NodeId soon = nodes[index + kPrefetchNodes];
      prefetch_row(graph.rows, soon, plane, words);
      __builtin_prefetch(plane + soon * words);
      if (has_fixed) __builtin_prefetch(fixed + soon * words);
      if (kVisit == Visit::kAnyRule && pruning.rule.has_others)
        __builtin_prefetch(pruning.others + soon * words);
      const NodeId later = nodes[std::min(index + 3 * kPrefetchNodes, count - 1)];
      __builtin_prefetch(graph.rows.targets + graph.rows.starts[later]);
      __builtin_prefetch(graph.rows.targets + graph.rows.ends[later]);
    }
    const NodeId node = nodes[index];
    const std::span<const NodeId> row = graph.rows[node];
    auto all_flipped = hn::Zero(d);
    auto still_open = hn::Zero(d);
    std::uint32_t read = 0;
    for (std::size_t first = 0; first < words; first += kStep) {
      const std::size_t own = node * words + first;
      const Word* const state = plane + own;
      hn::Vec<D> open[kParts];
      hn::Vec<D> enough[kParts];
#pragma GCC unroll 2
      for (std::size_t part = 0; part < kParts; ++part) {
        const std::size_t at = part * hn::Lanes(d);
        const auto now = hn::Load(d, state + at);
        const auto bound = has_fixed ? hn::Load(d, fixed + own + at) : hn::Zero(d);
        enough[part] = open[part] = kFlood ? hn::AndNot(now, bound) : hn::AndNot(bound, now);
      }
      if constexpr (kVisit == Visit::kAnyRule) {
        read = count_layers<kParts>(d, graph.rows, pruning, empty, node, own, plane + first, words,
                                    enough);
      } else {
        Counter counters[] = {empty, empty};
        read = count_row<kParts>(d, row, plane + first, words, open, counters);
#pragma GCC unroll 2
        for (std::size_t part = 0; part < kParts; ++part) enough[part] = counters[part].full();
      }
#pragma GCC unroll 2
      for (std::size_t part = 0; part < kParts; ++part) {
        const std::size_t at = part * hn::Lanes(d);
        const auto flipped =
            kFlood ? hn::And(open[part], enough[part]) : hn::AndNot(enough[part], open[part]);
        // A needless store would take the line from the other cores.
        Word* const places[2] = {flipping + own + at, unchanged};
        hn::Store(hn::Xor(hn::Load(d, state + at), flipped), d,
                  places[is_empty(d, flipped) ? 1 : 0]);
        hn::Store(flipped, d, flips + changed * words + first + at);
        all_flipped = hn::Or(all_flipped, flipped);
        still_open = hn::Or(still_open, hn::Xor(open[part], flipped));
      }
    }
    links += read;
    settled[node] = static_cast<std::uint8_t>(is_empty(d, still_open));
    nodes[changed] = node;
    changed += static_cast<std::size_t>(!is_empty(d, all_flipped));
  }
  flips[changed * words] = 0;
  std::uint64_t bits = 0;
  for (std::size_t at = 0; at < changed * words; at += 2) {
    std::uint64_t pair = 0;
    std::memcpy(&pair, flips + at, sizeof pair);
    bits += hwy::PopCount(pair);
  }
  visits.changed_nodes = changed;
  visits.changed_bits = bits;
  visits.links = links;
}

// Where a node's lanes take several vectors, one walk along its row serves two of them.
template <Visit kVisit, class D, class Counter>
HWY_INLINE void visit_nodes(D d, const Neighbourhood& graph, const Counter& empty,
                            const Pruning& pruning, const Word* plane, Word* flipping,
                            Visits& visits) {
  constexpr std::size_t kWords = hn::MaxLanes(D());
  constexpr bool kIsWidest = kWords == hn::MaxLanes(hn::CappedTag<Word, kMaxWords>());
  if constexpr (kIsWidest && kWords < kMaxWords) {
    if (graph.words > kWords) {
      return visit_in_parts<kVisit, 2>(d, graph, empty, pruning, plane, flipping, visits);
    }
  }
  visit_in_parts<kVisit, 1>(d, graph, empty, pruning, plane, flipping, visits);
}

// Hubs that need many neighbours leave the other nodes their cheap counters.
template <class Nodes>
HWY_INLINE std::uint32_t most_needed(const Rule& rule, const Nodes& nodes) {
  if (rule.needs == nullptr || rule.most() <= 4) return rule.most();
  std::uint32_t most = rule.other_need();
  for (const auto node : nodes) {
    for (std::uint32_t layer = 0; layer < rule.layers; ++layer)
      most = std::max(most, rule.need(node, layer));
  }
  return most;
}

void visit_to_prune(const Neighbourhood& graph, const Pruning& pruning, const Word* alive,
                    Word* left, Visits& visits) {
  const Rule& rule = pruning.rule;
  const std::uint32_t most = most_needed(rule, visits.nodes);
  with_vectors_of(graph.words, [&](auto d) HWY_ATTR {
    if (rule.is_one_k()) {
      return with_counter_to(d, most, [&](const auto& counter) HWY_ATTR {
        visit_nodes<Visit::kOneK>(d, graph, counter, pruning, alive, left, visits);
      });
    }
    const auto visit_with = [&](const auto& counter) HWY_ATTR {
      const std::decay_t<decltype(counter)> for_others(rule.other_need());
      visit_nodes<Visit::kAnyRule>(d, graph, for_others, pruning, alive, left, visits);
    };
    if (most <= 4) return visit_with(UnaryCounter<decltype(d), 4>(most));
    with_binary_counter_to(d, most, visit_with);
  });
}

void visit_to_flood(const Neighbourhood& graph, const Word* alive, Word* reached, Visits& visits) {
  with_vectors_of(graph.words, [&](auto d) HWY_ATTR {
    visit_nodes<Visit::kFlood>(d, graph, UnaryCounter<decltype(d), 1>(1), {.reinforced = alive},
                               reached, reached, visits);
  });
}

// Calls visit(node, at, first) for each vector of each node, `at` being its place in a plane.
template <class D, class Take>
HWY_INLINE void for_each_vector(D d, const Neighbourhood& graph, NodeRange range, const Word* read,
                                const Take& visit) {
  for (std::size_t node = range.begin; node < range.end; ++node) {
    if (read != nullptr && graph.prefetch && node + kPrefetchNodes < range.end) {
      prefetch_row(graph.rows, static_cast<NodeId>(node + kPrefetchNodes), read, graph.words);
    }
    for (std::size_t first = 0; first < graph.words; first += hn::Lanes(d)) {
      visit(static_cast<NodeId>(node), node * graph.words + first, first);
    }
  }
}

template <class Counter, class D>
HWY_NOINLINE void encode_slack_with(D d, const Neighbourhood graph, const Pruning pruning,
                                    const Word* alive, NodeRange range,
                                    std::span<Word* const, 3> slack) {
  const Rule& rule = pruning.rule;
  const Counter for_all(std::uint64_t{rule.k} + 6);
  const Counter for_others(std::uint64_t{rule.other_k} + 6);
  for_each_vector(
      d, graph, range, alive, [&](NodeId node, std::size_t at, std::size_t first) HWY_ATTR {
        const auto mortal =
            hn::AndNot(hn::Load(d, pruning.reinforced + at), hn::Load(d, alive + at));
        hn::Vec<D> least[3] = {mortal, mortal, mortal};
        for (std::uint32_t layer = 0; layer < rule.layers; ++layer) {
          Counter counter = for_all;
          if (rule.needs != nullptr) counter = Counter(std::uint64_t{rule.need(node, layer)} + 6);
          if (rule.has_others) counter.take(for_others, hn::Load(d, pruning.others + at));
          count_row(d, graph.rows.layer(layer)[node], alive + first, graph.words, &mortal,
                    &counter);
          // It overflows at k + 6, so from k on its low digits read 2 to 7 under all ones.
          auto enough = hn::Or(counter.digit(1), counter.digit(2));
          for (int digit = 3; digit < counter.digits(); ++digit) {
            enough = hn::And(enough, counter.digit(digit));
          }
          hn::Vec<D> code[3] = {hn::Or(hn::Not(enough), counter.digit(0)),
                                hn::And(enough, counter.digit(1)),
                                hn::And(enough, counter.digit(2))};
          auto lower = hn::Zero(d);
          for (int digit = 0; digit < 3; ++digit) {
            code[digit] = hn::Or(code[digit], counter.full());
            lower = choose_bits(hn::Xor(code[digit], least[digit]), least[digit], lower);
          }
          for (int digit = 0; digit < 3; ++digit)
            least[digit] = choose_bits(lower, code[digit], least[digit]);
        }
        for (int digit = 0; digit < 3; ++digit) hn::Store(least[digit], d, slack[digit] + at);
      });
}

void encode_slack(const Neighbourhood& graph, const Pruning& pruning, const Word* alive,
                  NodeRange range, std::span<Word* const, 3> slack) {
  const std::uint64_t most = most_needed(pruning.rule, std::views::iota(range.begin, range.end));
  with_vectors_of(graph.words, [&](auto d) HWY_ATTR {
    with_binary_counter_to(d, most + 6, [&](const auto& counter) HWY_ATTR {
      encode_slack_with<std::decay_t<decltype(counter)>>(d, graph, pruning, alive, range, slack);
    });
  });
}

void split_rest(const Neighbourhood& graph, const Word* alive, const Word* reached,
                const LaneSet& lanes, NodeRange range, Word* inner, Word* leaves) {
  with_vectors_of(graph.words, [&](auto d) HWY_ATTR {
    for_each_vector(
        d, graph, range, alive, [&](NodeId node, std::size_t at, std::size_t first) HWY_ATTR {
          const auto open = hn::And(hn::Load(d, lanes.words.data() + first),
                                    hn::AndNot(hn::Load(d, reached + at), hn::Load(d, alive + at)));
          UnaryCounter<decltype(d), 2> counter(2);
          if (!is_empty(d, open))
            count_row(d, graph.rows[node], alive + first, graph.words, &open, &counter);
          auto linked = hn::And(open, counter.more_than(0));
          if (leaves != nullptr) {
            hn::Store(hn::AndNot(counter.full(), linked), d, leaves + at);
            linked = hn::And(linked, counter.full());
          }
          hn::Store(linked, d, inner + at);
        });
  });
}

void place_pivots(const Neighbourhood& graph, std::uint32_t k, const Word* alive, NodeRange range,
                  LaneSet& lanes, Word* reached) {
  with_vectors_of(graph.words, [&](auto d) HWY_ATTR {
    for_each_vector(d, graph, range, nullptr,
                    [&](NodeId node, std::size_t at, std::size_t first) HWY_ATTR {
                      const auto waiting = hn::Load(d, lanes.words.data() + first);
                      const auto open = hn::And(waiting, hn::Load(d, alive + at));
                      if (is_empty(d, open)) return;
                      BinaryCounter<decltype(d), 4> counter(k);
                      count_row(d, graph.rows[node], alive + first, graph.words, &open, &counter);
                      const auto placed = hn::And(open, counter.full());
                      hn::Store(hn::Or(placed, hn::Load(d, reached + at)), d, reached + at);
                      hn::Store(hn::Xor(waiting, placed), d, lanes.words.data() + first);
                    });
  });
}

}  // namespace kperc::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kperc::cpu {

HWY_EXPORT(visit_to_prune);
void visit_to_prune(const Neighbourhood& graph, const Pruning& pruning, const Word* alive,
                    Word* left, Visits& visits) {
  HWY_DYNAMIC_DISPATCH(visit_to_prune)(graph, pruning, alive, left, visits);
}

HWY_EXPORT(visit_to_flood);
void visit_to_flood(const Neighbourhood& graph, const Word* alive, Word* reached, Visits& visits) {
  HWY_DYNAMIC_DISPATCH(visit_to_flood)(graph, alive, reached, visits);
}

HWY_EXPORT(encode_slack);
void encode_slack(const Neighbourhood& graph, const Pruning& pruning, const Word* alive,
                  NodeRange range, std::span<Word* const, 3> slack) {
  HWY_DYNAMIC_DISPATCH(encode_slack)(graph, pruning, alive, range, slack);
}

HWY_EXPORT(split_rest);
void split_rest(const Neighbourhood& graph, const Word* alive, const Word* reached,
                const LaneSet& lanes, NodeRange range, Word* inner, Word* leaves) {
  HWY_DYNAMIC_DISPATCH(split_rest)(graph, alive, reached, lanes, range, inner, leaves);
}

HWY_EXPORT(place_pivots);
void place_pivots(const Neighbourhood& graph, std::uint32_t k, const Word* alive, NodeRange range,
                  LaneSet& lanes, Word* reached) {
  HWY_DYNAMIC_DISPATCH(place_pivots)(graph, k, alive, range, lanes, reached);
}

}  // namespace kperc::cpu
#endif
