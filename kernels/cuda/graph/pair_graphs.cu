// The host takes words from a sequence, skips those that Lemire's method rejects, makes pairs of
// nodes, and skips loops and repeats. Here all the words are drawn at once, a scan finds where each
// node falls, and a hash table finds the first candidate of each pair.
#include <cmath>
#include <cstring>

#include "kernels/cuda/graph/pair_graphs.hpp"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/primitives.hpp"
#include "kernels/cuda/runtime/warp.cuh"

namespace kperc::gpu {
namespace {

struct Candidates {
  Stream stream;
  NodeId nodes;
  // A product whose low word is below this is rejected.
  std::uint32_t rejected_below;
  // Empty when all nodes are equally likely. Otherwise each node also takes the next word.
  Array<AliasColumn> columns;
  // Of each graph: blocks of random words, and pairs.
  std::uint32_t blocks;
  std::uint32_t pairs;
  // For `chain_passages`: one for each block.
  Array<Wide> passages;
  // Both nodes of every pair, numbered through all the graphs.
  Words ends;
  // One word, set if any graph has too few.
  Words short_of_links;

  [[nodiscard]] KPERC_DEVICE RandomBlock words(std::uint32_t graph, std::uint32_t block) const {
    return random_block({stream.seed, stream.instance + graph}, Purpose::kLinks, 0, block, 0);
  }

  [[nodiscard]] KPERC_DEVICE NodeId scaled(std::uint32_t word) const {
    return __umulhi(word, nodes);
  }

  // Takes one word when there are columns. Returns whether it starts a node, which `position` then
  // counts. The lowest bit of that says whether the next word belongs to the last node.
  KPERC_DEVICE bool take(std::uint32_t word, std::uint32_t& position) const {
    if (position % 2 != 0) {
      --position;
      return false;
    }
    if (word * nodes < rejected_below) return false;
    position += 3;
    return true;
  }
};

// Without columns a word is a node or is rejected, so a sum says where each node falls.
KPERC_KERNEL void draw_even_nodes_kernel(Candidates candidates, Array<uint4> drawn, Words counts) {
  for_each_index(static_cast<std::uint32_t>(drawn.size), [&](std::uint32_t index) {
    const std::uint32_t graph = index / candidates.blocks;
    RandomBlock nodes = candidates.words(graph, index - graph * candidates.blocks);
    std::uint32_t count = kBlockPlanes;
    for (std::uint32_t& word : nodes.word) {
      const bool rejected = word * candidates.nodes < candidates.rejected_below;
      word = rejected ? kNoNode : graph * candidates.nodes + candidates.scaled(word);
      count -= rejected ? 1 : 0;
    }
    drawn.data[index] = {nodes.word[0], nodes.word[1], nodes.word[2], nodes.word[3]};
    store(counts, index, count);
  });
}

KPERC_KERNEL void place_even_nodes_kernel(Candidates candidates, Array<uint4> drawn,
                                          ConstantWords before) {
  for_each_index(static_cast<std::uint32_t>(drawn.size), [&](std::uint32_t index) {
    const std::uint32_t graph = index / candidates.blocks;
    const std::uint32_t first = graph * candidates.blocks;
    const std::uint32_t wanted = 2 * candidates.pairs;
    std::uint32_t end = load(before, index) - load(before, first);
    const uint4 nodes = load(drawn, index);
    for (const NodeId node : {nodes.x, nodes.y, nodes.z, nodes.w}) {
      if (node != kNoNode && end < wanted) store(candidates.ends, graph * wanted + end++, node);
    }
    if (index + 1 == first + candidates.blocks && end < wanted)
      store_relaxed(candidates.short_of_links, 0, 1);
  });
}

KPERC_KERNEL void count_draws_kernel(Candidates candidates) {
  for_each_index(static_cast<std::uint32_t>(candidates.passages.size), [&](std::uint32_t index) {
    const std::uint32_t block = index % candidates.blocks;
    std::uint32_t from_even = 0;
    // A graph starts afresh whatever the last one left.
    std::uint32_t from_odd = block == 0 ? 0 : 1;
    for (const std::uint32_t word : candidates.words(index / candidates.blocks, block).word) {
      candidates.take(word, from_even);
      candidates.take(word, from_odd);
    }
    candidates.passages.data[index] = Wide{from_odd} << 32 | from_even;
  });
}

KPERC_KERNEL void draw_nodes_kernel(Candidates candidates) {
  const auto position_before = [&](std::uint32_t index) {
    return index == 0 ? 0 : static_cast<std::uint32_t>(load(candidates.passages, index - 1));
  };
  for_each_index(static_cast<std::uint32_t>(candidates.passages.size), [&](std::uint32_t index) {
    const std::uint32_t graph = index / candidates.blocks;
    const std::uint32_t block = index % candidates.blocks;
    std::uint32_t position =
        block == 0 ? 0 : position_before(index) - (position_before(index - block) & ~1U);
    const RandomBlock words = candidates.words(graph, block);
#pragma unroll
    for (std::uint32_t at = 0; at < kBlockPlanes; ++at) {
      const std::uint32_t end = position / 2;
      if (!candidates.take(words.word[at], position) || end >= 2 * candidates.pairs) continue;
      NodeId node = candidates.scaled(words.word[at]);
      const AliasColumn column = load(candidates.columns, node);
      const std::uint32_t next = at + 1 < kBlockPlanes ? words.word[(at + 1) % kBlockPlanes]
                                                       : candidates.words(graph, block + 1).word[0];
      if (next >= column.own_share) node = column.alias;
      store(candidates.ends, graph * 2 * candidates.pairs + end, graph * candidates.nodes + node);
    }
    if (block + 1 == candidates.blocks && position / 2 < 2 * candidates.pairs)
      store_relaxed(candidates.short_of_links, 0, 1);
  });
}

KPERC_DEVICE Wide pair_at(Words ends, std::uint32_t pair) {
  const uint2 both = reinterpret_cast<const uint2*>(ends.data)[pair];
  return Wide{smaller(both.x, both.y)} << 32 | larger(both.x, both.y);
}

// A slot of the table holds one more than the first candidate with its pair of nodes, or zero. Of
// two that meet there, the later is marked as wasted.
KPERC_KERNEL void find_repeats_kernel(Words ends, Words table, Words wasted) {
  const auto slots = static_cast<std::uint32_t>(table.size);
  for_each_index(static_cast<std::uint32_t>(ends.size / 2), [&](std::uint32_t pair) {
    const Wide key = pair_at(ends, pair);
    if (key >> 32 == (key & ~0U)) return store(wasted, pair, 1);
    for (std::uint32_t slot = __umulhi(key * 0x9e3779b97f4a7c15ULL >> 32, slots);;) {
      const std::uint32_t held = atomic_compare_exchange(table, slot, 0, pair + 1);
      if (held == 0) return;
      if (pair_at(ends, held - 1) == key)
        return store(wasted, larger(atomic_min(table, slot, pair + 1) - 1, pair), 1);
      if (++slot == slots) slot = 0;
    }
  });
}

KPERC_KERNEL void keep_links_kernel(Candidates candidates, ConstantWords wasted_before,
                                    std::uint32_t links, Words ends) {
  for_each_index(static_cast<std::uint32_t>(wasted_before.size - 1), [&](std::uint32_t pair) {
    const std::uint32_t graph = pair / candidates.pairs;
    const std::uint32_t first = graph * candidates.pairs;
    const std::uint32_t gross = pair - first + load(wasted_before, first);
    const std::uint32_t link = gross - load(wasted_before, pair);
    const std::uint32_t through = gross + 1 - load(wasted_before, pair + 1);
    if (through != link && link < links) {
      const Wide key = pair_at(candidates.ends, pair);
      reinterpret_cast<uint2*>(ends.data)[graph * links + link] = {static_cast<NodeId>(key >> 32),
                                                                   static_cast<NodeId>(key)};
    }
    if (pair + 1 == first + candidates.pairs && through < links)
      store_relaxed(candidates.short_of_links, 0, 1);
  });
}

// Returns whether there were enough candidates.
bool draw_links(Device& device, Candidates candidates, std::uint32_t graphs, std::uint32_t links,
                Words ends) {
  const std::uint64_t pairs = std::uint64_t{graphs} * candidates.pairs;
  const Buffer<> drawn(device, 2 * pairs);
  const Buffer<> flag(device, 1);
  candidates.ends = drawn.view();
  candidates.short_of_links = flag.view();
  device.zero(flag.view());
  const std::uint64_t blocks = std::uint64_t{graphs} * candidates.blocks;
  if (candidates.columns.size == 0) {
    const Buffer<uint4> nodes(device, blocks);
    const Buffer<> counts(device, blocks);
    launch(device, "graph", {blocks}, draw_even_nodes_kernel, candidates, nodes.view(),
           counts.view());
    exclusive_sum(device, counts.view());
    launch(device, "graph", {blocks}, place_even_nodes_kernel, candidates, nodes.view(),
           counts.view().constant());
  } else {
    const Buffer<Wide> passages(device, blocks);
    candidates.passages = passages.view();
    launch(device, "graph", {candidates.passages.size}, count_draws_kernel, candidates);
    chain_passages(device, candidates.passages);
    launch(device, "graph", {candidates.passages.size}, draw_nodes_kernel, candidates);
  }
  // A warp probes until its last thread is done, so the table is kept two thirds empty.
  const Buffer<> table(device, 3 * pairs);
  const Buffer<> wasted(device, pairs + 1);
  device.zero(table.view());
  device.zero(wasted.view());
  launch(device, "graph", {pairs}, find_repeats_kernel, drawn.view(), table.view(), wasted.view());
  exclusive_sum(device, wasted.view());
  launch(device, "graph", {pairs}, keep_links_kernel, candidates, wasted.view().constant(), links,
         ends);
  std::uint32_t short_of_links = 0;
  device.download(&short_of_links, flag.view());
  device.wait();
  return short_of_links == 0;
}

// So many tries that `expected_failures` are very unlikely to leave fewer than `wanted`.
double tries_for(double wanted, double expected_failures) {
  return std::ceil(wanted + expected_failures + 8 * std::sqrt(expected_failures) + 16);
}

}  // namespace

bool PairGraphs::keep_columns(std::span<const AliasColumn> columns) {
  if (columns.size() == host_columns_.size() &&
      (columns.empty() ||
       std::memcmp(columns.data(), host_columns_.data(), columns.size_bytes()) == 0)) {
    return false;
  }
  Buffer<AliasColumn> uploaded(device_, columns);
  host_columns_.assign(columns.begin(), columns.end());
  columns_ = std::move(uploaded);
  surplus_ = 0;
  return true;
}

std::optional<Buffer<>> PairGraphs::draw(const PairModel& model, NodeId nodes, Stream first,
                                         std::uint32_t graphs) {
  if (model.links == 0) return Buffer<>();
  keep_columns(model.columns);
  const auto links = static_cast<double>(model.links);
  const std::uint32_t rejected_below = (0U - nodes) % nodes;
  // Among equally likely nodes, a candidate is a loop or a repeat less often than this.
  const double wasted = 2.0 / nodes + 2 * links / nodes / nodes;
  for (;; surplus_ = 2 * surplus_ + 0.05) {
    const double pairs = tries_for(links, links * (wasted + surplus_));
    const double rejected = 2 * pairs * rejected_below / (0x1p32 - rejected_below);
    const double words = tries_for((model.columns.empty() ? 2 : 4) * pairs, rejected);
    if (graphs * (words + kBlockPlanes) >= 0x1p31) return std::nullopt;
    const Candidates candidates{first,
                                nodes,
                                rejected_below,
                                columns_.view(),
                                static_cast<std::uint32_t>(words / kBlockPlanes) + 1,
                                static_cast<std::uint32_t>(pairs)};
    Buffer<> ends(device_, 2 * model.links * graphs);
    if (draw_links(device_, candidates, graphs, model.links, ends.view())) return ends;
  }
}

}  // namespace kperc::gpu
