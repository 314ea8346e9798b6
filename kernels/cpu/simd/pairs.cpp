// The compiler vectorizes these loops, once for each instruction set.
#include "kernels/cpu/simd/pairs.hpp"

#include "kernels/cpu/simd/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/simd/pairs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kperc::cpu::HWY_NAMESPACE {

bool scale_words(const std::uint32_t* HWY_RESTRICT words, std::uint32_t bound, std::size_t count,
                 NodeId* HWY_RESTRICT ends) {
  std::uint32_t lowest = ~0U;
  for (std::size_t at = 0; at < count; ++at) {
    ends[at] = static_cast<NodeId>(std::uint64_t{words[at]} * bound >> 32);
    lowest = HWY_MIN(lowest, words[at] * bound);
  }
  return lowest >= bound || lowest >= (0U - bound) % bound;
}

void hash_ends(NodeId* HWY_RESTRICT ends, std::size_t count, std::uint32_t words,
               std::uint32_t* HWY_RESTRICT places, std::uint32_t* HWY_RESTRICT masks) {
  for (std::size_t at = 0; at < count; ++at) {
    const NodeId u = HWY_MIN(ends[2 * at], ends[2 * at + 1]);
    const NodeId v = HWY_MAX(ends[2 * at], ends[2 * at + 1]);
    ends[2 * at] = u;
    ends[2 * at + 1] = v;
    places[at] =
        static_cast<std::uint32_t>(std::uint64_t{u * 0x9e3779b1U + v * 0x85ebca6bU} * words >> 32);
    const std::uint32_t bits = (u ^ v << 7) * 0xc2b2ae35U;
    const std::uint32_t mask = 1U << (bits >> 27) | 1U << (bits >> 22 & 31) |
                               1U << (bits >> 17 & 31) | 1U << (bits >> 12 & 31);
    masks[at] = u == v ? 0 : mask;
  }
}

}  // namespace kperc::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace kperc::cpu {

HWY_EXPORT(scale_words);
bool scale_to_pairs(const std::uint32_t* words, std::uint32_t bound, std::span<Link> pairs) {
  return HWY_DYNAMIC_DISPATCH(scale_words)(words, bound, 2 * pairs.size(),
                                           reinterpret_cast<NodeId*>(pairs.data()));
}

HWY_EXPORT(hash_ends);
void hash_pairs(std::span<Link> pairs, std::uint32_t words, std::uint32_t* places,
                std::uint32_t* masks) {
  HWY_DYNAMIC_DISPATCH(hash_ends)
  (reinterpret_cast<NodeId*>(pairs.data()), pairs.size(), words, places, masks);
}

}  // namespace kperc::cpu
#endif
