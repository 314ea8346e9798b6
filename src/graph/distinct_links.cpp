// Repeats are rare, so a Bloom filter of a byte a link finds the few pairs that may be one, and
// only those go through an exact table. A table of all the links would not fit the cache.
#include "src/graph/distinct_links.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "kernels/cpu/buffer.hpp"
#include "kernels/cpu/simd/pairs.hpp"
#include "src/graph/link_set.hpp"

namespace kperc {
namespace {

constexpr std::size_t kPairsAtOnce = 512;

class Suspects {
 public:
  // The two tables share a buffer, so that both get huge pages.
  Suspects(NodeId nodes, std::size_t pairs)
      : words_(pairs / 4 + 1),
        seen_(words_ + nodes / 4 + 1),
        ends_(reinterpret_cast<std::uint8_t*>(&seen_[words_])) {
    std::fill_n(seen_.data(), words_ + nodes / 4 + 1, 0);
  }

  // Puts the lower end of each pair first, and returns how many of them are surely new links.
  std::size_t add(std::span<Link> pairs) {
    cpu::hash_pairs(pairs, words_, places_.data(), masks_.data());
    std::uint32_t* const seen = seen_.data();
    for (std::size_t at = 0; at < kAhead; ++at) __builtin_prefetch(seen + places_[at], 1);
    std::uint8_t* const ends = ends_;
    std::size_t fresh = pairs.size();
#pragma GCC unroll 8
    for (std::size_t at = 0; at < pairs.size(); ++at) {
      __builtin_prefetch(seen + places_[at + kAhead], 1);
      const std::uint32_t place = places_[at];
      const std::uint32_t word = seen[place];
      const std::uint32_t more = word | masks_[at];
      seen[place] = more;
      if (more == word) [[unlikely]] {
        ends[pairs[at].u] |= 1U << place % 8;
        ends[pairs[at].v] |= 1U << place % 8;
        --fresh;
      }
    }
    return fresh;
  }

  // Those of the loops, and of all the pairs that may be equal to another.
  [[nodiscard]] std::vector<std::uint32_t> indices_in(std::span<const Link> pairs) const {
    std::vector<std::uint32_t> indices;
    const std::uint8_t* const ends = ends_;
    const auto shared_bits = [&](std::size_t at) { return ends[pairs[at].u] & ends[pairs[at].v]; };
    for (std::size_t first = 0; first < pairs.size(); first += kLinksPerCacheLine) {
      if (first + kLinksPerCacheLine <= pairs.size()) {
        cpu::prefetch_onwards(&pairs[first]);
        std::uint8_t any = 0;
        for (std::size_t at = 0; at < kLinksPerCacheLine; ++at) any |= shared_bits(first + at);
        if (any == 0) continue;
      }
      std::array<std::uint32_t, kLinksPerCacheLine> found;
      std::size_t count = 0;
      for (std::size_t at = first; at < std::min(first + kLinksPerCacheLine, pairs.size()); ++at) {
        found[count] = static_cast<std::uint32_t>(at);
        count += static_cast<std::size_t>(shared_bits(at) != 0);
      }
      for (const std::uint32_t at : std::span(found).first(count)) indices.push_back(at);
    }
    return indices;
  }

 private:
  static constexpr std::size_t kAhead = 48;

  std::uint32_t words_;
  cpu::Buffer<std::uint32_t> seen_;
  // Each suspected pair sets one bit, the same for both its nodes.
  std::uint8_t* ends_;
  std::array<std::uint32_t, kPairsAtOnce + kAhead> places_{};
  std::array<std::uint32_t, kPairsAtOnce> masks_;
};

void drop_repeats(std::vector<Link>& pairs, const std::vector<std::uint32_t>& places) {
  constexpr std::size_t kAhead = 8;
  // Unlike a `LinkSet`, this table is small however many the nodes are. A free slot is a loop.
  std::vector<Link> present(2 * places.size());
  const auto is_new = [&](Link link) {
    const std::uint32_t hash = link.u * 0x85ebca6bU + link.v * 0x9e3779b1U;
    std::size_t slot = std::uint64_t{hash} * present.size() >> 32;
    while (present[slot].v != 0 && present[slot] != link) slot = (slot + 1) % present.size();
    return link.u != link.v && std::exchange(present[slot], link) != link;
  };
  auto kept = pairs.begin();
  auto next = pairs.begin();
  const auto keep_up_to = [&](auto end) { kept = kept == next ? end : std::copy(next, end, kept); };
  for (std::size_t at = 0; at < places.size(); ++at) {
    if (at + kAhead < places.size()) __builtin_prefetch(&pairs[places[at + kAhead]]);
    if (is_new(pairs[places[at]])) continue;
    keep_up_to(pairs.begin() + places[at]);
    next = pairs.begin() + places[at] + 1;
  }
  keep_up_to(pairs.end());
  pairs.erase(kept, pairs.end());
}

}  // namespace

std::vector<Link> distinct_links(NodeId nodes, std::uint64_t links,
                                 const std::function<void(std::span<Link>)>& draw) {
  const std::size_t room = links + links / 8 + 16;
  std::vector<Link> pairs = reserve_scattered(room);
  Suspects suspects(nodes, links);
  std::array<Link, kPairsAtOnce> drawn;
  // One pass is enough unless a few hubs take most of the pairs.
  while (pairs.size() < links) {
    for (std::size_t sure = pairs.size(); sure < links && pairs.size() < room;) {
      const auto some =
          std::span(drawn).first(std::min({kPairsAtOnce, links - sure + 16, room - pairs.size()}));
      draw(some);
      sure += suspects.add(some);
      pairs.insert(pairs.end(), some.begin(), some.end());
    }
    drop_repeats(pairs, suspects.indices_in(pairs));
  }
  pairs.resize(links);
  return pairs;
}

}  // namespace kperc
