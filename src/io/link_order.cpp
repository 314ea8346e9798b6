#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <numeric>
#include <span>

#include "src/base/threads.hpp"
#include "src/io/limits.hpp"
#include "src/io/raw_network.hpp"

namespace kperc {
namespace {

constexpr int kDigitBits = 11;
using DigitCounts = std::array<std::size_t, 1 << kDigitBits>;

struct LinkDigit {
  int node_bits;
  int shift;
  int bits;

  [[nodiscard]] std::size_t of(Link link) const {
    return (std::uint64_t{link.u} << node_bits | link.v) >> shift & ((1U << bits) - 1);
  }
};

void sort_by_digit(std::span<const Link> links, LinkDigit digit, Link* sorted, DigitCounts& ends) {
  const auto used = ends.begin() + (1 << digit.bits);
  std::fill(ends.begin(), used, 0);
  for (const Link link : links) ++ends[digit.of(link)];
  std::exclusive_scan(ends.begin(), used, ends.begin(), std::size_t{0});
  for (const Link link : links) sorted[ends[digit.of(link)]++] = link;
}

}  // namespace

// A radix sort. The top digit parts the links into buckets that fit the cache, and each is then
// sorted from its lowest digit up. Every thread parts a slice of its own.
void sort_links(std::vector<Link>& links, NodeId nodes, unsigned threads) {
  const int node_bits = std::bit_width(nodes);
  if (links.size() < 20'000 || 2 * node_bits <= kDigitBits) {
    std::ranges::sort(links, {}, [](Link link) { return std::pair(link.u, link.v); });
    return;
  }
  const int low_bits = 2 * node_bits - kDigitBits;
  const int passes = (low_bits + kDigitBits - 1) / kDigitBits;
  const int bits = (low_bits + passes - 1) / passes;
  threads = static_cast<unsigned>(std::clamp<std::size_t>(links.size() >> 19, 1, threads));
  const auto slice = [&](std::size_t index) { return links.size() * index / threads; };
  require_input_memory(8.0 * static_cast<double>(links.size()), "sorting the links");
  const auto parted = std::make_unique_for_overwrite<Link[]>(links.size());
  prefer_huge_pages(parted.get(), links.size() * sizeof(Link));
  std::vector<DigitCounts> ends(threads);
  share_work(threads, threads, [&](std::size_t index, unsigned) {
    sort_by_digit({links.data() + slice(index), links.data() + slice(index + 1)},
                  {node_bits, low_bits, kDigitBits}, parted.get() + slice(index), ends[index]);
  });
  std::vector<std::vector<Link>> spares(threads);
  share_work(threads, ends[0].size(), [&](std::size_t bucket, unsigned member) {
    std::vector<Link>& spare = spares[member];
    spare.clear();
    Link* place = links.data();
    for (std::size_t index = 0; index < threads; ++index) {
      const std::size_t before = bucket == 0 ? 0 : ends[index][bucket - 1];
      const Link* first = parted.get() + slice(index);
      spare.insert(spare.end(), first + before, first + ends[index][bucket]);
      place += before;
    }
    Link* from = spare.data();
    Link* to = place;
    DigitCounts counts;
    for (int pass = 0; pass < passes && spare.size() > 1; ++pass, std::swap(from, to))
      sort_by_digit({from, spare.size()}, {node_bits, pass * bits, bits}, to, counts);
    if (from != place) std::copy_n(from, spare.size(), place);
  });
}

}  // namespace kperc
