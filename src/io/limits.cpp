#include "src/io/limits.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <memory>

#include "src/base/graph.hpp"
#include "src/base/host_memory.hpp"

namespace kperc {

void require_input_memory(double bytes, std::string_view what) {
  // Asking the system costs more than a small allocation.
  if (bytes < (16 << 20)) return;
  try {
    require_host_memory(bytes, what);
  } catch (const Error& shortage) {
    throw InputFault(shortage.what());
  }
}

void require_network_fits(std::uint64_t nodes, std::uint64_t links) {
  if (nodes > kMaxNodes)
    throw InputFault("{} nodes are more than the limit of {}", nodes, kMaxNodes);
  if (links > kMaxLinks)
    throw InputFault("{} links are more than the limit of {}", links, kMaxLinks);
  // The links and their adjacency lists, and a few words a node: the least that any command needs.
  require_input_memory(16.0 * static_cast<double>(nodes + links),
                       fmt::format("a network of {} nodes and {} links", nodes, links));
}

void prefer_huge_pages([[maybe_unused]] void* begin, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  if (std::align(kHugePage, kHugePage, begin, bytes) != nullptr)
    madvise(begin, bytes - bytes % kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace kperc
