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

LinkSet::LinkSet(std::size_t most_links) {
  const std::size_t slots = most_links + most_links / 2 + 2;
  slots_ = reserve_scattered(slots);
  slots_.resize(slots);
  static_assert(kFree == Link{});
}

}  // namespace kperc
