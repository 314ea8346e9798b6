#pragma once

#include <cstdint>

#include "kernels/cpu/planes/batch.hpp"

namespace kperc::cpu {

// Leaves alive the nodes that are spared or reinforced at `point`. `above` is the last point of the
// same curve, if any; when it `continues` from there, only those that were in its core.
void sample_nodes(Batch& batch, const Point& point, const Point* above, bool continues);

// Draws `batch.reinforced` again, if its plane was borrowed.
void restore_reinforced(Batch& batch, const Point& point);

void spare_from_attack(const Batch& batch, std::uint64_t level, Word* spared);

// `picks` takes a node's number in the graph.
template <class Picks>
void pick_in_all_lanes(const Batch& batch, Word* plane, const Picks& picks) {
  batch.for_ranges([&](NodeRange range, unsigned) {
    const LaneSet lanes = batch.lanes;
    const unsigned words = batch.words;
    for (std::size_t node = range.begin; node < range.end; ++node) {
      const Word all = node < batch.layout.nodes && picks(batch.layout.original[node]) ? ~0U : 0;
      for (unsigned word = 0; word < words; ++word)
        plane[node * words + word] = lanes.words[word] & all;
    }
  });
}

}  // namespace kperc::cpu
