// Repeats are rare, so a Bloom filter of a byte a link finds the few pairs that may be one, and
// only those go through an exact table. A table of all the links would not fit the cache.
#include "src/graph/distinct_links.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "src/graph/link_set.hpp"

namespace kperc {
namespace {

constexpr std::size_t kPairsAtOnce = 1024;

constexpr auto kFilterMasks = [] {
  std::array<std::uint64_t, 1024> masks{};
  std::uint64_t state = 1;
  for (std::uint64_t& mask : masks) {
    while (std::popcount(mask) < 4) {
      state = state * 6364136223846793005U + 1442695040888963407U;
      mask |= std::uint64_t{1} << (state >> 58);
    }
  }
  return masks;
}();

std::uint64_t hash_of(Link link) {
  return std::bit_cast<std::uint64_t>(link) * 0x9e3779b97f4a7c15U;
}

// The places of the loops, and of all the pairs that may be equal to another.
class Suspects {
 public:
  explicit Suspects(std::size_t pairs)
      : words_(pairs / 8 + 1),
        shift_(64 - std::bit_width(pairs | 64)),
        seen_(words_),
        suspected_(std::size_t{1} << (58 - shift_)) {}

  // It puts the lower end of each pair first.
  void add(std::span<Link> pairs) {
    std::array<std::uint64_t, kPairsAtOnce> hashes;
    std::uint64_t* const seen = seen_.data();
    const std::uint64_t words = words_;
    std::size_t count = 0;
    for (Link& pair : pairs) {
      const std::uint64_t ends = std::bit_cast<std::uint64_t>(pair);
      const std::uint64_t swapped = std::rotl(ends, 32);
      // On a little-endian processor the second end is the upper half.
      static_assert(std::endian::native == std::endian::little);
      pair = std::bit_cast<Link>(std::max(ends, swapped));
      const std::uint64_t hash = hash_of(pair);
      const std::uint64_t mask = kFilterMasks[hash >> 32 & (kFilterMasks.size() - 1)];
      std::uint64_t& word = seen[(hash >> 32) * words >> 32];
      hashes[count] = hash;
      count += static_cast<std::size_t>(((word & mask) == mask) | (ends == swapped));
      word |= mask;
    }
    for (const std::uint64_t hash : std::span(hashes).first(count))
      suspected_[(hash >> shift_) / 64] |= std::uint64_t{1} << (hash >> shift_) % 64;
  }

  [[nodiscard]] std::vector<std::uint32_t> places_in(std::span<const Link> pairs) const {
    std::vector<std::uint32_t> places;
    std::array<std::uint32_t, kPairsAtOnce> found;
    const std::uint64_t* const suspected = suspected_.data();
    const unsigned shift = shift_;
    for (std::size_t first = 0; first < pairs.size(); first += kPairsAtOnce) {
      std::size_t count = 0;
#pragma GCC unroll 4
      for (std::size_t place = first, end = std::min(first + kPairsAtOnce, pairs.size());
           place < end; ++place) {
        const std::uint64_t bit = hash_of(pairs[place]) >> shift;
        found[count] = static_cast<std::uint32_t>(place);
        count += suspected[bit / 64] >> bit % 64 & 1U;
      }
      places.insert(places.end(), found.begin(),
                    found.begin() + static_cast<std::ptrdiff_t>(count));
    }
    return places;
  }

 private:
  std::uint64_t words_;
  unsigned shift_;
  std::vector<std::uint64_t> seen_;
  std::vector<std::uint64_t> suspected_;
};

void drop_repeats(std::vector<Link>& pairs, const std::vector<std::uint32_t>& places) {
  constexpr std::size_t kAhead = 8;
  LinkSet present(2 * places.size());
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
  while (pairs.size() < links) {
    const std::size_t wanted = links + extra;
    const std::size_t kept = pairs.size();
    Suspects suspects(wanted);
    for (std::size_t first = 0; first < wanted;) {
      const std::size_t end = std::min(first + kPairsAtOnce, first < kept ? kept : wanted);
      if (first >= kept) pairs.resize(end);
      const std::span some = std::span(pairs).subspan(first, end - first);
      if (first >= kept) draw(some);
      suspects.add(some);
      first = end;
    }
    drop_repeats(pairs, suspects.places_in(pairs));
    extra = std::min(links + 16, 2 * extra + (wanted - pairs.size()));
  }
  pairs.resize(links);
  return pairs;
}

}  // namespace kperc
