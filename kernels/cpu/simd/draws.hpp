// The random stream on vectors. Everything here equals `draw` in kernels/model/stream.hpp.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/cpu/lanes.hpp"
#include "kernels/model/stream.hpp"
#include "src/base/graph.hpp"

namespace kperc::cpu {

// The draws of `words` words of realizations, a power of two, from realization 32 * first_word.
// Much of Philox's first three rounds does not depend on the node, and is done here once.
struct Draws {
  Draws(Stream stream, Purpose purpose, std::uint64_t first_word, unsigned word_count);

  // A value for each word, repeated to fill the widest vector. Vectors multiply their even elements
  // alone, so the second copy has the odd ones in their place.
  struct PerWord {
    alignas(64) Word half[2][kMaxWords];
  };
  struct Block {
    PerWord into_first, into_third, fourth;
  };

  unsigned words;
  std::uint64_t first_index;
  Word instance;
  Word tag;
  Word into_node;
  Word keys[kPhiloxRounds][2];
  PerWord into_second_round;
  Block blocks[kDrawBlocks];
};

struct Picking {
  std::uint64_t threshold = 0;
  // The plane of lanes that may be picked; without one, `lanes` of every node.
  const Word* among = nullptr;
  LaneSet lanes;
  // If given, those of its lanes are picked whatever their draw.
  const Word* exempt = nullptr;
  Word* picked = nullptr;
  // About what share of all lanes need a draw. It changes speed alone.
  double share = 1;
};

// Picks the lanes whose draw is below the threshold. `original` numbers the nodes for the stream.
void pick_below(const Draws& draws, const NodeId* original, NodeRange range,
                const Picking& picking);

// A node's top 16 bits in each of one word's realizations make 16 pairs: pair i has lane i in its
// low half and lane 16 + i in its high half. Writes pair first_pair + i to pairs[i][node].
void draw_prefixes(const Draws& draws, const NodeId* original, NodeRange range, unsigned first_pair,
                   std::span<Word* const> pairs);

// The top 4 * blocks bits of the draws of one lane of one word. Both arrays are padded to a
// multiple of `kMaxWords`.
void draw_lane(const Draws& draws, unsigned lane, std::span<const NodeId> nodes, unsigned blocks,
               Word* values);

// The words of node 0's first blocks, at the indices from `first_block` after that of `draws`.
// There is room for a multiple of `kMaxWords` blocks.
void draw_sequence(const Draws& draws, std::uint32_t first_block, std::span<Word> words);

}  // namespace kperc::cpu
