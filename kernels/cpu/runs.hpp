// Labelling on a graph with `Layout::strides`, such as a lattice. A run is a stretch of live nodes
// that are each linked to the next, and bit operations find the runs and where they touch.
#pragma once

#include "kernels/cpu/label.hpp"

namespace kperc::cpu {

inline bool has_runs(const Batch& batch) {
  return !batch.layout.strides.empty() && batch.kept_links == batch.layout.links.size();
}

LaneSizes label_runs(Batch& batch, const LaneCounts& core);

}  // namespace kperc::cpu
