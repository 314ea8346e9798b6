// Streaming work on planes and bitmaps that needs no graph.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "kernels/cpu/lanes.hpp"
#include "src/base/graph.hpp"

namespace kperc::cpu {

// The instruction set in use. KPERC_VECTORS in the environment caps it.
std::string choose_vectors();

// Adds to each lane's count the nodes of `range` that have its bit set.
void count_lanes(const Word* plane, unsigned words, NodeRange range, LaneCounts& counts);

// Rearranges a plane in place so that each vector holds consecutive nodes of one lane. Doing it
// twice restores the plane. The range starts at a multiple of `kMaxLanes`.
void transpose_plane(Word* plane, unsigned words, NodeRange range);

enum class Copy { kToBitmap, kToPlane };

// Between a transposed plane and a bitmap of one lane's nodes.
void copy_lane(Word* plane, unsigned words, std::size_t padded_nodes, unsigned lane, Copy direction,
               Word* bitmap);

// bytes[v] = base + the sum of weight << i over the bitmaps i that hold v.
void spread_to_bytes(std::span<const Word* const> bitmaps, std::uint8_t base, std::uint8_t weight,
                     std::size_t padded_nodes, std::uint8_t* bytes);

// Scales word i to a number below bound - i, and writes it to `scaled` if that is given. Returns
// false if Lemire's method may have rejected a word, and the numbers are then of no use.
bool scale_falling(std::span<const Word> words, std::uint32_t bound, std::uint32_t* scaled);

// Writes the nodes of a bitmap in ascending order; `nodes` has room for all the padded nodes.
std::span<NodeId> list_nodes(const Word* bitmap, std::size_t padded_nodes, NodeId* nodes);

}  // namespace kperc::cpu
