// The arithmetic of drawing pairs of nodes and finding their repeats, on vectors.
#pragma once

#include <cstdint>
#include <span>

#include "src/base/graph.hpp"

namespace kperc::cpu {

// Scales two words to each pair of nodes below `bound`. Returns false if Lemire's method would have
// rejected a word, and the pairs are then of no use.
bool scale_to_pairs(const std::uint32_t* words, std::uint32_t bound, std::span<Link> pairs);

// Puts each pair's lower end first, and gives it a place among `words` words of a Bloom filter and
// its bits there. A loop gets no bits, and so always seems to be present.
void hash_pairs(std::span<Link> pairs, std::uint32_t words, std::uint32_t* places,
                std::uint32_t* masks);

}  // namespace kperc::cpu
