#include "kernels/cuda/planes/workspace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "kernels/cuda/label/label.hpp"
#include "kernels/cuda/planes/sample.hpp"

namespace kperc::gpu {
namespace {

// A couple of megabytes, and room for the rounds of most cascades.
CascadeLog carve_log(Arena& arena, const Shape& shape, Traits traits) {
  constexpr std::uint32_t kRecords = 1U << 16;
  const std::uint32_t rounds =
      (traits & trait::kCascade) == 0
          ? 0
          : std::min(std::clamp(kRecords / shape.entries(), 32U, 1024U), shape.nodes + 2);
  return {.rounds = rounds,
          .losses = arena.take<Wide>(std::uint64_t{rounds} * shape.entries() * kLosses),
          .count = arena.take((traits & (trait::kCascade | trait::kDuration)) == 0 ? 0 : 1)};
}

Layout carve_layout(Arena& arena, const Footprint& footprint, std::uint32_t columns) {
  const Shape shape = shape_for(footprint, columns);
  const auto only_for = [&](Traits some, std::uint64_t words) {
    return (footprint.traits & some) == 0 ? 0 : words;
  };
  const std::uint64_t nodes = std::uint64_t{shape.nodes} * footprint.graphs;
  Layout layout;
  layout.node_counts = arena.take(only_for(trait::kNodeCounts, kNodeCounts * nodes));
  layout.failure_ranks =
      arena.take(only_for(trait::kAttack, std::min<std::uint64_t>(footprint.words, columns) *
                                              footprint.band_lanes * nodes));
  layout.batch = {.shape = shape,
                  .sums_pairs = (footprint.traits & trait::kSquares) != 0,
                  .draws = arena.take<BandDraws>(shape.entries()),
                  .rules = arena.take<BandRules>(shape.entries()),
                  .finer = arena.take<FinerNeeds>(shape.columns()),
                  .alive = arena.take(shape.words()),
                  .mortal = arena.take(shape.words()),
                  .others = arena.take(only_for(trait::kOtherK, shape.words())),
                  .tallies = arena.take(std::uint64_t{footprint.tally_sections} * shape.lanes()),
                  .control = {.round_words = arena.take(kRoundWords)}};
  layout.mutual = MutualArrays::carve(arena, only_for(trait::kMutual, shape.words()));
  layout.pivots = arena.take(only_for(trait::kNodeCounts, shape.lanes()));
  layout.log = carve_log(arena, shape, footprint.traits);
  Arena labels;
  LabelArrays::carve(labels, shape, (footprint.traits & trait::kMutual) != 0);
  layout.scratch =
      arena.take(std::max({only_for(trait::kExactSampling, scratch_words<SelectionArrays>(shape)),
                           only_for(trait::kDuration | trait::kCascade, round_scratch_words(shape)),
                           footprint.kernel.scratch_words(shape), labels.used_words()}));
  return layout;
}

std::uint64_t layout_words(const Footprint& footprint, std::uint32_t columns) {
  Arena arena;
  carve_layout(arena, footprint, columns);
  return arena.used_words();
}

bool can_index(const Footprint& footprint, std::uint32_t columns) {
  return std::uint64_t{columns} * footprint.graph.nodes <= footprint.kernel.max_words;
}

// The next size down that fills its tiles: about half.
std::uint32_t fewer_columns(std::uint32_t columns) { return std::bit_floor(columns - 1); }

}  // namespace

Shape shape_for(const Footprint& footprint, std::uint32_t columns) {
  std::uint32_t width = kWarpThreads;
  while (3 * ceil_div(columns, width) * width > 4 * columns) width /= 2;
  return {.nodes = footprint.graph.nodes,
          .hubs = footprint.graph.hubs,
          .degree_planes = footprint.graph.degree_planes,
          .width_shift = static_cast<std::uint32_t>(std::countr_zero(width)),
          .tiles = ceil_div(columns, width) * footprint.graphs,
          .bands = footprint.bands,
          .band_shift = static_cast<std::uint32_t>(std::countr_zero(footprint.band_lanes)),
          .graphs = footprint.graphs,
          .graph_columns = ceil_div(columns, width) * width,
          .layers = footprint.graph.layers};
}

bool Workspace::fits(const Footprint& footprint, std::uint32_t columns) const {
  if (!can_index(footprint, shape_for(footprint, columns).columns())) return false;
  const std::uint64_t words = layout_words(footprint, columns);
  return words <= memory_.view().size || words <= affordable_words();
}

std::uint32_t Workspace::affordable_columns(const Footprint& footprint,
                                            std::uint32_t wanted) const {
  while (wanted > 1 && !fits(footprint, wanted)) wanted = fewer_columns(wanted);
  return wanted;
}

std::uint32_t Workspace::reserve(const Footprint& footprint, std::uint32_t wanted) {
  if (!can_index(footprint, 1)) {
    throw Error(fmt::format("this CUDA kernel takes at most {} nodes, and the graph has {}",
                            footprint.kernel.max_words, footprint.graph.nodes));
  }
  for (std::uint32_t columns = affordable_columns(footprint, wanted);;
       columns = fewer_columns(columns)) {
    try {
      grow(layout_words(footprint, columns));
      return columns;
    } catch (const OutOfDeviceMemory&) {
      if (columns == 1) throw;
    }
  }
}

Layout Workspace::layout(const Footprint& footprint, std::uint32_t columns) const {
  Arena arena(memory_.view());
  Layout layout = carve_layout(arena, footprint, columns);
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
