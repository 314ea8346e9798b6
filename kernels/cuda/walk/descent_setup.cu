// The model's rules, which both methods of descending read as a table of needs.
#include "kernels/cuda/runtime/launch.cuh"
#include "kernels/cuda/walk/sample.cuh"

namespace kperc::gpu {
namespace {

KPERC_KERNEL void start_descents_kernel(DescentBatch batch) {
  const NodeId nodes = batch.graphs.nodes;
  for_each_index(static_cast<std::uint32_t>(batch.states.size), [&](std::uint32_t item) {
    const Sample sample(batch, item / nodes);
    const NodeId node = item - sample.first;
    const NodeId original = sample.original(node);
    const Point& point = sample.point();
    const auto picks = [&](Words ranks, Purpose purpose, std::uint64_t level) {
      if (ranks.size != 0) return load(ranks, sample.list * nodes + original) < level;
      return draws_below(sample.stream(), purpose, original, sample.realization() / kWordLanes,
                         level, 1U << sample.realization() % kWordLanes) != 0;
    };
    std::uint32_t state = 0;
    if (batch.cuts_links) {
      if (!picks(batch.failure_ranks, Purpose::kFailure, point.spared)) state = ~0U;
    } else {
      state = load(batch.failure_ranks, sample.list * nodes + original) + 1;
      if (sample.point_index == 0) store(batch.order, sample.list * nodes + state - 1, node);
    }
    const bool reinforced =
        original == point.anchor ||
        (batch.schemes.size != 0
             ? load(batch.schemes, sample.graph * nodes + original) < point.reinforced
             : picks(batch.reinforcement_ranks, Purpose::kReinforcement, point.reinforced));
    store(batch.states, item, reinforced ? 0 : state);

    const bool other = picks(batch.other_need_ranks, Purpose::kOtherNeed, point.others);
    const std::uint32_t listed =
        batch.needs_by_node.size == 0 ? kUnlisted : load(batch.needs_by_node, original);
    for (std::uint32_t layer = 0; layer < batch.graphs.layers; ++layer) {
      const std::uint32_t degree =
          sample.links(batch.graphs.in_layer(layer), node, sample.link_limit(~0U)).count;
      const std::uint32_t k = point.layer_ks == kSameInEveryLayer
                                  ? point.k
                                  : load(batch.needs_by_layer, point.layer_ks + layer);
      const std::uint32_t need = other ? point.other_k : fixed_need(k, listed, point.share, degree);
      store(batch.needs, item * batch.graphs.layers + layer,
            reinforced ? kImmune : smaller(need, degree + 1));
    }
  });
}

KPERC_KERNEL void name_removals_kernel(DescentBatch batch) {
  for_each_index(2 * batch.samples, [&](std::uint32_t index) {
    const Sample sample(batch, index / 2);
    Descent& found = batch.found.data[index / 2];
    std::uint32_t& name = index % 2 == 0 ? found.at : found.peak_at;
    // A request to stop may leave none.
    if (name == 0) return;
    name = batch.attacked
               ? name - 1
               : draw(sample.stream(), Purpose::kFailure,
                      sample.original(sample.node_of_rank(name - 1)), sample.realization());
  });
}

}  // namespace

void start_descents(Device& device, const DescentBatch& batch) {
  launch(device, "starting descents", {batch.states.size}, start_descents_kernel, batch);
}

void name_removals(Device& device, const DescentBatch& batch) {
  if (!batch.cuts_links)
    launch(device, "naming removals", {2 * batch.samples}, name_removals_kernel, batch);
}

}  // namespace kperc::gpu
