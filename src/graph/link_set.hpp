#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <unordered_set>
#include <vector>

#include "kernels/cpu/buffer.hpp"
#include "src/base/graph.hpp"

namespace kperc {

inline Link link_between(NodeId a, NodeId b) { return {std::min(a, b), std::max(a, b)}; }

inline std::uint64_t pairs_among(NodeId nodes) { return std::uint64_t{nodes} * (nodes - 1) / 2; }

// Empty, with room for `count` links that will be visited at random.
std::vector<Link> reserve_scattered(std::size_t count);

// The links of a simple graph. Generators spend their time on this table, so unlike a library's it
// has one cache line a lookup, lets them fetch it early, and takes no branch that is hard to
// predict.
class LinkSet {
 public:
  static constexpr double kBytesPerLink = 12;

  // Where a link belongs. No two links have the same bucket and tag.
  struct Place {
    std::uint32_t bucket;
    std::uint32_t tag;
  };

  LinkSet(NodeId nodes, std::size_t expected_links);

  // The tag holds v and the high bits of u, and the low bits move the bucket on from its hash.
  [[nodiscard]] Place place_of(Link link) const {
    const std::uint32_t tag = link.v * spread_ + (link.u >> low_bits_);
    const std::uint32_t hash = (tag ^ tag >> 15) * 0x9e3779b1U;
    const auto bucket = static_cast<std::uint32_t>(std::uint64_t{hash} * count_ >> 32) +
                        (link.u & ((1U << low_bits_) - 1));
    return {std::min(bucket, bucket - count_), tag};
  }

  void prefetch(Place place) const { __builtin_prefetch(&buckets_[place.bucket], 1); }

  [[nodiscard]] bool contains(Place place) const {
    const Bucket& bucket = buckets_[place.bucket];
    return bucket.slots_of(place.tag) != 0 || (bucket.spills != 0 && is_spilled(place));
  }

  // The link must be absent.
  void add(Place place) {
    Bucket& bucket = buckets_[place.bucket];
    const unsigned slot = std::countr_one(bucket.used);
    if (slot == kSlots) return spill(place);
    bucket.tags[slot] = place.tag;
    bucket.used |= bucket.used + 1;
  }

  // The link must be present.
  void erase(Place place) {
    Bucket& bucket = buckets_[place.bucket];
    const unsigned slots = bucket.slots_of(place.tag);
    if (slots == 0) return erase_spilled(place);
    bucket.used ^= slots;
  }

  [[nodiscard]] bool contains(Link link) const { return contains(place_of(link)); }

  // Whether the link is neither a loop nor a repeat.
  [[nodiscard]] bool admits(Link link) const { return link.u != link.v && !contains(link); }

  // Adds the link if the set admits it.
  bool insert(Link link) {
    if (!admits(link)) return false;
    add(place_of(link));
    return true;
  }

  // Calls `visit` with each link that the set admits among `nodes` nodes, in lexical order.
  template <typename Visit>
  void for_each_absent(NodeId nodes, Visit visit) const {
    for (NodeId u = 0; u < nodes; ++u) {
      for (NodeId v = u + 1; v < nodes; ++v) {
        if (!contains(Link{u, v})) visit(Link{u, v});
      }
    }
  }

 private:
  static constexpr unsigned kSlots = 15;

  struct Bucket {
    std::array<std::uint32_t, kSlots> tags;
    // A bit for each slot.
    std::uint16_t used;
    // How many of its links found it full.
    std::uint16_t spills;

    [[nodiscard]] unsigned slots_of(std::uint32_t tag) const {
      using Four = std::uint32_t __attribute__((vector_size(16)));
      Four found{};
      for (unsigned first = 0; first < kSlots; first += 4) {
        Four some;
        std::memcpy(&some, reinterpret_cast<const char*>(this) + first * sizeof(tag), sizeof(some));
        found |= (some == tag) & (Four{1, 2, 4, 8} << first);
      }
      const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(found);
      const std::uint64_t both = halves[0] | halves[1];
      return (both | both >> 32) & used;
    }
  };

  [[nodiscard]] bool is_spilled(Place place) const;
  void spill(Place place);
  void erase_spilled(Place place);

  std::uint32_t count_;
  unsigned low_bits_;
  std::uint32_t spread_;
  cpu::Buffer<Bucket> buckets_;
  std::unordered_set<std::uint64_t> spilled_;
};

}  // namespace kperc
