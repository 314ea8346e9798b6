#include "kernels/cuda/planes/workspace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "kernels/cuda/label/label.hpp"
#include "kernels/cuda/planes/sample.hpp"

namespace kperc::gpu {
namespace {

Layout carve_layout(Arena& arena, const Needs& needs, std::uint32_t columns) {
  const Shape shape = shape_for(needs, columns);
  Layout layout;
  layout.ranks = arena.take(needs.ranked ? shape.nodes : 0);
  layout.node_counts = arena.take(needs.counts_nodes ? 2 * std::uint64_t{shape.nodes} : 0);
  layout.failure_ranks = arena.take(std::min<std::uint64_t>(needs.attacked_words, columns) *
                                    needs.band_lanes * shape.nodes);
  layout.batch = {.shape = shape,
                  .graph = needs.graph,
                  .draws = arena.take<BandDraws>(shape.columns() * shape.bands),
                  .rules = arena.take<BandRules>(shape.columns() * shape.bands),
                  .alive = arena.take(shape.words()),
                  .mortal = arena.take(shape.words()),
                  .tallies = arena.take(std::uint64_t{kTallies} * shape.lanes()),
                  .control = {.round_words = arena.take(kRoundWords)}};
  layout.scratch =
      arena.take(std::max({needs.exact ? scratch_words<SelectionArrays>(shape) : 0,
                           needs.kernel.scratch_words(shape), scratch_words<LabelArrays>(shape)}));
  return layout;
}

std::uint64_t layout_words(const Needs& needs, std::uint32_t columns) {
  Arena arena;
  carve_layout(arena, needs, columns);
  return arena.used_words();
}

bool can_index(const Needs& needs, std::uint32_t columns) {
  return std::uint64_t{columns} * needs.graph.nodes <= needs.kernel.max_words;
}

// The next size down that fills its tiles: about half.
std::uint32_t fewer_columns(std::uint32_t columns) { return std::bit_floor(columns - 1); }

}  // namespace

Shape shape_for(const Needs& needs, std::uint32_t columns) {
  std::uint32_t width = kWarpThreads;
  while (3 * ceil_div(columns, width) * width > 4 * columns) width /= 2;
  return {.nodes = needs.graph.nodes,
          .hubs = needs.graph.hubs,
          .degree_planes = needs.graph.degree_planes,
          .width_shift = static_cast<std::uint32_t>(std::countr_zero(width)),
          .tiles = ceil_div(columns, width) * needs.graphs,
          .bands = needs.bands,
          .band_shift = static_cast<std::uint32_t>(std::countr_zero(needs.band_lanes)),
          .graphs = needs.graphs,
          .graph_columns = ceil_div(columns, width) * width};
}

bool Workspace::fits(const Needs& needs, std::uint32_t columns) const {
  if (!can_index(needs, shape_for(needs, columns).columns())) return false;
  const std::uint64_t words = layout_words(needs, columns);
  return words <= memory_.view().size || words <= affordable_words();
}

std::uint32_t Workspace::affordable_columns(const Needs& needs, std::uint32_t wanted) const {
  while (wanted > 1 && !fits(needs, wanted)) wanted = fewer_columns(wanted);
  return wanted;
}

std::uint32_t Workspace::reserve(const Needs& needs, std::uint32_t wanted) {
  if (!can_index(needs, 1)) {
    throw Error(fmt::format("this CUDA kernel takes at most {} nodes, and the graph has {}",
                            needs.kernel.max_words, needs.graph.nodes));
  }
  for (std::uint32_t columns = affordable_columns(needs, wanted);;
       columns = fewer_columns(columns)) {
    try {
      grow(layout_words(needs, columns));
      return columns;
    } catch (const OutOfDeviceMemory&) {
      if (columns == 1) throw;
    }
  }
}

Layout Workspace::layout(const Needs& needs, std::uint32_t columns) const {
  Arena arena(memory_.view());
  Layout layout = carve_layout(arena, needs, columns);
  layout.batch.control = device_.control(layout.batch.control.round_words);
  return layout;
}

Words Workspace::reserve_words(std::uint64_t words) {
  try {
    grow(words);
  } catch (const OutOfDeviceMemory&) {
    return {};
  }
  return memory_.view();
}

std::uint64_t Workspace::affordable_words() const {
  return std::min(ceiling_words_,
                  memory_.view().size + device_.available_bytes() / sizeof(std::uint32_t));
}

void Workspace::release() {
  if (memory_.view().size == 0) return;
  memory_ = {};
  device_.trim();
}

void Workspace::grow(std::uint64_t words) {
  if (words <= memory_.view().size) return;
  release();
  try {
    memory_ = Buffer<>(device_, words);
  } catch (const OutOfDeviceMemory&) {
    ceiling_words_ = words - 1;
    throw;
  }
}

}  // namespace kperc::gpu
