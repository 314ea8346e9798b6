// Arithmetic on four steps in a word, and the teams of threads that share a cell.
#pragma once

#include "kernels/cuda/curves/curve.hpp"
#include "kernels/cuda/planes/rule.cuh"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {

// A set of a word's four lanes is given by the top bits of their bytes.
inline constexpr std::uint32_t kTopBits = 0x80808080U;
inline constexpr std::uint32_t kStepBits = ~kTopBits;

KPERC_DEVICE std::uint32_t in_every_byte(std::uint32_t step) { return step * 0x01010101U; }

// The arguments of these have no top bits.
KPERC_DEVICE std::uint32_t lanes_below(std::uint32_t a, std::uint32_t b) {
  return ~((a | kTopBits) - b) & kTopBits;
}
KPERC_DEVICE std::uint32_t choose_bytes(std::uint32_t lanes, std::uint32_t in_them,
                                        std::uint32_t elsewhere) {
  const std::uint32_t mask = spread_top_bits(lanes);
  return (in_them & mask) | (elsewhere & ~mask);
}
KPERC_DEVICE std::uint32_t earlier(std::uint32_t a, std::uint32_t b) {
  return choose_bytes((a | kTopBits) - b, b, a);
}
KPERC_DEVICE std::uint32_t later(std::uint32_t a, std::uint32_t b) {
  return choose_bytes((a | kTopBits) - b, a, b);
}

// Four bits of `bits`, as the lanes of word `word` of a cell.
KPERC_DEVICE std::uint32_t lanes_in_word(std::uint32_t bits, std::uint32_t word) {
  return (bits >> 4 * word & 15U) * 0x10204080U & kTopBits;
}

KPERC_DEVICE Bytes bytes_of(Words words) {
  return {reinterpret_cast<std::uint8_t*>(words.data), words.size * sizeof(std::uint32_t)};
}

// A team has a thread for each word of a cell.
inline constexpr std::uint32_t kTeamThreads = kCellWords;

KPERC_DEVICE std::uint32_t thread_in_team() { return thread_in_block() % kTeamThreads; }
KPERC_DEVICE std::uint32_t team_leader() { return thread_in_warp() - thread_in_team(); }
// Whether a ballot has a vote from this team.
KPERC_DEVICE bool team_voted(std::uint32_t votes) { return (votes >> team_leader() & 0xffU) != 0; }

// Finds the indices below `count` that are `wanted`, 32 at a time, and shares them among a warp's
// teams. The whole warp calls `visit(index, whether the team has one)`.
template <class Wanted, class Visit>
KPERC_DEVICE void for_each_in_teams(std::uint32_t count, Wanted wanted, Visit visit) {
  for_each_warp_index(count, [&](std::uint32_t index) {
    for (std::uint32_t left = ballot(index < count && wanted(index)); left != 0;) {
      std::uint32_t ours = 0;
      for (std::uint32_t leader = 0; leader < kWarpThreads; leader += kTeamThreads) {
        if (leader == team_leader()) ours = left;
        left &= left - 1;
      }
      visit(index - thread_in_warp() + (ours == 0 ? 0 : lowest_bit(ours)), ours != 0);
    }
  });
}

// The links that a column's node has at any step.
KPERC_DEVICE Links links_of(const CurveBatch& batch, std::uint32_t column, NodeId node) {
  const CurveColumn& its = batch.columns.data[column];
  const bool one_graph = batch.graph.original.size == batch.graph.nodes;
  const Links all = links_of(batch.graph, one_graph ? 0 : its.graph, node);
  return batch.thinned ? links_below(batch.graph, all, its.rules.links) : all;
}

}  // namespace kperc::gpu
