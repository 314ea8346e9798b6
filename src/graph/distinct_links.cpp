// Repeats are rare, so a Bloom filter of a byte a link finds the few pairs that may be one, and
// only those go through an exact table. A table of all the links would not fit the cache.
#include "src/graph/distinct_links.hpp"

#include <algorithm>
#include <array>

#include "kernels/cpu/buffer.hpp"
#include "kernels/cpu/simd/pairs.hpp"
#include "src/graph/link_set.hpp"

namespace kperc {
namespace {

constexpr std::size_t kPairsAtOnce = 512;

class Suspects {
 public:
  Suspects(NodeId nodes, std::size_t pairs) : words_(pairs / 4 + 1), seen_(words_), ends_(nodes) {}

  // It puts the lower end of each pair first.
  void add(std::span<Link> pairs) {
    cpu::hash_pairs(pairs, words_, places_.data(), masks_.data());
    std::uint32_t* const seen = seen_.data();
    if (words_ > kCachedWords) {
      for (const std::uint32_t place : std::span(places_).first(pairs.size()))
        __builtin_prefetch(seen + place, 1, 2);
    }
    std::uint8_t* const ends = ends_.data();
#pragma GCC unroll 8
    for (std::size_t at = 0; at < pairs.size(); ++at) {
      const std::uint32_t place = places_[at];
      const std::uint32_t word = seen[place];
      const std::uint32_t more = word | masks_[at];
      seen[place] = more;
      if (more == word) [[unlikely]] {
        ends[pairs[at].u] |= 1U << place % 8;
        ends[pairs[at].v] |= 1U << place % 8;
      }
    }
  }

  // Those of the loops, and of all the pairs that may be equal to another.
  [[nodiscard]] std::vector<std::uint32_t> indices_in(std::span<const Link> pairs) const {
    std::vector<std::uint32_t> indices;
    const std::uint8_t* const ends = ends_.data();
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
  static constexpr std::uint32_t kCachedWords = 1 << 18;

  std::uint32_t words_;
  std::vector<std::uint32_t> seen_;
  // Each suspected pair sets one bit, the same for both its nodes.
  std::vector<std::uint8_t> ends_;
  std::array<std::uint32_t, kPairsAtOnce> places_;
  std::array<std::uint32_t, kPairsAtOnce> masks_;
};

void drop_repeats(std::vector<Link>& pairs, const std::vector<std::uint32_t>& places) {
  constexpr std::size_t kAhead = 8;
  LinkSet present(places.size() + std::min<std::size_t>(places.size(), 1 << 16));
  auto kept = pairs.begin();
  auto next = pairs.begin();
  const auto keep_up_to = [&](auto end) { kept = kept == next ? end : std::copy(next, end, kept); };
  for (std::size_t at = 0; at < places.size(); ++at) {
    if (at + kAhead < places.size()) __builtin_prefetch(&pairs[places[at + kAhead]]);
    if (present.insert(pairs[places[at]])) continue;
    keep_up_to(pairs.begin() + places[at]);
    next = pairs.begin() + places[at] + 1;
  }
  keep_up_to(pairs.end());
  pairs.erase(kept, pairs.end());
}

}  // namespace

std::vector<Link> distinct_links(NodeId nodes, std::uint64_t links,
                                 const std::function<void(std::span<Link>)>& draw) {
  // Equally likely nodes give about (links / nodes)^2 repeats.
  const std::uint64_t half_degree = links / nodes + 2;
  std::uint64_t extra = std::min(links, 2 * half_degree * half_degree + links / 1024) + 16;
  std::vector<Link> pairs = reserve_scattered(links + extra);
  std::array<Link, kPairsAtOnce> drawn;
  while (pairs.size() < links) {
    const std::size_t wanted = links + extra;
    const std::size_t kept = pairs.size();
    Suspects suspects(nodes, wanted);
    for (std::size_t first = 0; first < wanted;) {
      const std::size_t end = std::min(first + kPairsAtOnce, first < kept ? kept : wanted);
      const std::span some(first < kept ? &pairs[first] : drawn.data(), end - first);
      if (first >= kept) draw(some);
      suspects.add(some);
      if (first >= kept) pairs.insert(pairs.end(), some.begin(), some.end());
      first = end;
    }
    drop_repeats(pairs, suspects.indices_in(pairs));
    extra = std::min(links + 16, 2 * extra + (wanted - pairs.size()));
  }
  pairs.resize(links);
  return pairs;
}

}  // namespace kperc
