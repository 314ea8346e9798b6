#include <algorithm>
#include <vector>

#include "kernels/cuda/graph/orders.hpp"
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/primitives.hpp"
#include "kernels/cuda/runtime/warp.cuh"
#include "src/base/threads.hpp"

namespace kperc::gpu {
namespace {

// Ranks that are worked out at once: enough to fill any GPU.
constexpr std::uint64_t kAmpleRanks = std::uint64_t{1} << 26;

// A thread has a node's planes for 32 realizations, and reads each one's draw from them.
KPERC_KERNEL void key_by_draws_kernel(Stream stream, Purpose purpose, Realizations which,
                                      std::uint32_t words, NodeId nodes, Words keys, Words items) {
  for_each_index(which.graphs * words * nodes, [&](std::uint32_t index) {
    const NodeId node = index % nodes;
    const std::uint32_t graph = index / nodes / words;
    const std::uint64_t word = which.first / kWordLanes + index / nodes % words;
    RandomBlock blocks[kDrawBlocks];
#pragma unroll
    for (std::uint32_t block = 0; block < kDrawBlocks; ++block)
      blocks[block] =
          random_block({stream.seed, stream.instance + graph}, purpose, node, word, block);
    const std::uint32_t first_lane = index / nodes % words == 0 ? which.first % kWordLanes : 0;
    auto offset = static_cast<std::uint32_t>(word * kWordLanes + first_lane - which.first);
    for (auto lane = first_lane; lane < kWordLanes && offset < which.count; ++lane, ++offset) {
      std::uint32_t value = 0;
#pragma unroll
      for (std::uint32_t plane = 0; plane < kDrawBlocks * kBlockPlanes; ++plane)
        value = value << 1 | (blocks[plane / kBlockPlanes].word[plane % kBlockPlanes] >> lane & 1U);
      const std::uint32_t item = (graph * which.count + offset) * nodes + node;
      store(keys, item, value);
      store(items, item, item);
    }
  });
}

KPERC_KERNEL void key_by_realization_kernel(NodeId nodes, Words keys, ConstantWords items) {
  for_each_index(static_cast<std::uint32_t>(keys.size),
                 [&](std::uint32_t place) { store(keys, place, load(items, place) / nodes); });
}

// `sources` count in `listed`, by graph, unless that is empty.
KPERC_KERNEL void invert_orders_kernel(NodeId nodes, std::uint32_t realizations,
                                       ConstantWords listed, ConstantWords sources, Words ranks) {
  for_each_index(static_cast<std::uint32_t>(ranks.size), [&](std::uint32_t item) {
    const std::uint32_t list = item / nodes;
    const std::uint32_t source = load(sources, item);
    const NodeId node =
        listed.size == 0 ? source % nodes : load(listed, list / realizations * nodes + source);
    store(ranks, list * nodes + node, item - list * nodes);
  });
}

// Both sorts are stable, so equal draws stay in the order of their nodes.
void sort_by_draws(Device& device, const Work& work, Realizations which, Purpose purpose,
                   Words keys, Words items) {
  const NodeId nodes = work.graphs.nodes;
  const auto words = ceil_div<std::uint32_t>(which.first % kWordLanes + which.count, kWordLanes);
  launch(device, "order", {std::uint64_t{which.graphs} * words * nodes}, key_by_draws_kernel,
         work.stream_of(which.first_graph), purpose, which, words, nodes, keys, items);
  sort_by_key(device, keys, items);
  if (items.size == nodes) return;
  launch(device, "order", {items.size}, key_by_realization_kernel, nodes, keys, items.constant());
  sort_by_key(device, keys, items, items.size / nodes - 1);
}

Shuffles shuffles_of_ties(const Work& work, Realizations which) {
  const NodeId nodes = work.graphs.nodes;
  const Runs& ties = work.attacks.ties;
  Shuffles shuffles{.places = nodes,
                    .runs = {ties.all, ties.firsts.slice(which.first_graph, which.graphs + 1)},
                    .stream = work.stream_of(which.first_graph),
                    .first_realization = which.first,
                    .realizations = which.count,
                    .high = nodes};
  if (work.job.measures.descent == Axis::kSpared) return shuffles;
  const auto [lowest, highest] = std::ranges::minmax(work.job.points, {}, &Point::spared);
  shuffles.low = std::min<std::uint64_t>(lowest.spared, nodes);
  shuffles.high = std::min<std::uint64_t>(highest.spared, nodes);
  return shuffles;
}

void upload_ranks(Device& device, const Work& work, Realizations which, Words ranks) {
  const std::size_t nodes = work.graphs.nodes;
  std::vector<std::uint32_t> found(ranks.size);
  share_work(work.attacks.threads, ranks.size / nodes, [&](std::size_t list, unsigned /*member*/) {
    work.job.throw_if_stopped();
    work.attacks.on_host[which.first_graph + list / which.count]->ranks(
        which.first + list % which.count, std::span(found).subspan(list * nodes, nodes));
  });
  device.upload(ranks, found.data());
}

void rank_at_once(Device& device, const Work& work, Realizations which, Purpose purpose,
                  Words ranks) {
  const bool attacked = purpose == Purpose::kFailure && work.job.attack;
  if (attacked && !work.attacks.on_host.empty()) return upload_ranks(device, work, which, ranks);
  const std::uint64_t nodes = work.graphs.nodes;
  const Buffer<> sources(device, ranks.size);
  ConstantWords listed;
  if (attacked) {
    listed = work.attacks.nodes.slice(which.first_graph * nodes, which.graphs * nodes);
    shuffle_places(device, shuffles_of_ties(work, which), sources.view());
  } else {
    sort_by_draws(device, work, which, purpose, ranks, sources.view());
  }
  launch(device, "order", {ranks.size}, invert_orders_kernel, work.graphs.nodes, which.count,
         listed, sources.view().constant(), ranks);
}

}  // namespace

void rank_nodes(Device& device, const Work& work, Realizations which, Purpose purpose,
                Words ranks) {
  const std::uint64_t nodes = work.graphs.nodes;
  const std::uint64_t lists = std::uint64_t{which.graphs} * which.count;
  std::uint64_t most = std::max<std::uint64_t>(kAmpleRanks / nodes, 1);
  for (std::uint64_t done = 0; done < lists;) {
    // Whole graphs, or a part of one.
    const auto offset = static_cast<std::uint32_t>(done % which.count);
    const std::uint64_t left = std::min(most, offset == 0 ? lists - done : which.count - offset);
    const Realizations part{static_cast<std::uint32_t>(which.first_graph + done / which.count),
                            std::max<std::uint32_t>(left / which.count, 1), which.first + offset,
                            static_cast<std::uint32_t>(std::min<std::uint64_t>(left, which.count))};
    const std::uint64_t taken = std::uint64_t{part.graphs} * part.count;
    try {
      rank_at_once(device, work, part, purpose, ranks.slice(done * nodes, taken * nodes));
      done += taken;
    } catch (const OutOfDeviceMemory&) {
      if (taken == 1) throw;
      most = taken / 2;
    }
  }
}

}  // namespace kperc::gpu
