// The rows and the orders that a batch of descents reads.
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/runtime/primitives.hpp"
#include "kernels/cuda/runtime/warp.cuh"
#include "kernels/cuda/walk/descent.hpp"

namespace kperc::gpu {
namespace {

// Leaves each arc's node in `targets` and its number in `link_ids`, to be sorted.
KPERC_KERNEL void list_descent_arcs(DescentGraphs graphs) {
  for_each_index(static_cast<std::uint32_t>(graphs.ends.size), [&](std::uint32_t arc) {
    const std::uint32_t node = load(graphs.ends, arc);
    store(graphs.targets, arc, node);
    store(graphs.link_ids, arc, arc);
    atomic_add(graphs.offsets, node, 1);
  });
}

KPERC_KERNEL void finish_descent_arcs(DescentGraphs graphs) {
  for_each_index(static_cast<std::uint32_t>(graphs.ends.size), [&](std::uint32_t entry) {
    const std::uint32_t arc = load(graphs.link_ids, entry);
    store(graphs.link_ids, entry,
          arc / 2 - load(graphs.link_starts, load(graphs.targets, entry) / graphs.nodes));
    store(graphs.targets, entry, load(graphs.ends, arc ^ 1U) % graphs.nodes);
  });
}

KPERC_KERNEL void key_by_draws(DescentBatch batch, Purpose purpose, Words keys, Words items) {
  for_each_index(static_cast<std::uint32_t>(keys.size), [&](std::uint32_t item) {
    const std::uint32_t number = item / batch.graphs.nodes;
    store(keys, item,
          draw({batch.stream.seed, batch.stream.instance + number / batch.realizations}, purpose,
               item % batch.graphs.nodes, batch.first_realization + number % batch.realizations));
    store(items, item, item);
  });
}

KPERC_KERNEL void key_by_realization(std::uint32_t nodes, Words keys, Words items) {
  for_each_index(static_cast<std::uint32_t>(keys.size), [&](std::uint32_t place) {
    const std::uint32_t item = load(items, place);
    store(keys, place, item / nodes);
    store(items, place, item % nodes);
  });
}

KPERC_KERNEL void invert_each_order(std::uint32_t nodes, Words orders, Words inverses) {
  for_each_index(static_cast<std::uint32_t>(orders.size), [&](std::uint32_t item) {
    store(inverses, item - item % nodes + load(orders, item), item % nodes);
  });
}

}  // namespace

void build_descent_rows(Device& device, const DescentGraphs& graphs) {
  device.zero(graphs.offsets);
  if (graphs.ends.size == 0) return;
  launch(device, "listing arcs", {graphs.ends.size}, list_descent_arcs, graphs);
  exclusive_sum(device, graphs.offsets);
  sort_by_key(device, graphs.targets, graphs.link_ids,
              static_cast<std::uint32_t>(graphs.offsets.size - 1));
  launch(device, "building rows", {graphs.ends.size}, finish_descent_arcs, graphs);
}

// Both sorts are stable, so equal draws stay in the order of their nodes.
void order_by_draws(Device& device, const DescentBatch& batch, Purpose purpose, Words order) {
  const Buffer<> keys(device, order.size);
  launch(device, "drawing", {order.size}, key_by_draws, batch, purpose, keys.view(), order);
  sort_by_key(device, keys.view(), order);
  launch(device, "ordering draws", {order.size}, key_by_realization, batch.graphs.nodes,
         keys.view(), order);
  sort_by_key(device, keys.view(), order,
              static_cast<std::uint32_t>(order.size / batch.graphs.nodes));
}

void invert_orders(Device& device, std::uint32_t nodes, Words orders, Words inverses) {
  launch(device, "ranking", {orders.size}, invert_each_order, nodes, orders, inverses);
}

}  // namespace kperc::gpu
