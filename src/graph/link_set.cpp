#include "src/graph/link_set.hpp"

#include <sys/mman.h>

#include <memory>

namespace kperc {

// With small pages nearly every visit to a large array would also miss the address cache.
std::vector<Link> reserve_scattered(std::size_t count) {
  std::vector<Link> links;
  links.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  void* start = links.data();
  std::size_t bytes = count * sizeof(Link);
  if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
    madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
#endif
  return links;
}

// With six links to a bucket, one in two thousand spills.
LinkSet::LinkSet(NodeId nodes, std::size_t expected_links) {
  const int bits = std::bit_width(nodes - 1);
  count_ = std::max<std::size_t>(expected_links / 6, std::size_t{1} << std::max(2 * bits - 32, 0));
  low_bits_ = std::bit_width(count_) - 1;
  spread_ = ((nodes - 1) >> low_bits_) + 1;
  buckets_ = cpu::Buffer<Bucket>(count_);
  std::fill_n(buckets_.data(), count_, Bucket{});
}

bool LinkSet::is_spilled(Place place) const {
  return spilled_.contains(std::bit_cast<std::uint64_t>(place));
}

void LinkSet::spill(Place place) {
  spilled_.insert(std::bit_cast<std::uint64_t>(place));
  ++buckets_[place.bucket].spills;
}

void LinkSet::erase_spilled(Place place) {
  spilled_.erase(std::bit_cast<std::uint64_t>(place));
  --buckets_[place.bucket].spills;
}

}  // namespace kperc
