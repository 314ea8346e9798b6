#include "kernels/model/traits.hpp"

namespace kperc {

// Each struct is taken apart whole, so a new field does not compile until it has been weighed here.
Traits traits_of(const Job& job) {
  const auto& [network, stream, needs, mutual, scheme, attack, sampling, points, first_realization,
               realizations, measures, stop] = job;
  const auto& [count, nodes, all_links, graph, pairs, layers, own_links, thinning] = network;
  const auto& [by_node, by_layer] = needs;
  const auto& [second, duration, corona, squares, cascade, node_counts, cores, descent, drops] =
      measures;
  Traits traits = 0;
  const auto add = [&](Traits trait, bool has_it) { traits |= has_it ? trait : 0; };
  for (const auto& [k, spared, reinforced, links, anchor, other_k, others, share, layer_ks] :
       points) {
    add(trait::kFewerLinks, links != kAllLinks);
    add(trait::kAnchor, anchor != kNoNode);
    add(trait::kOtherK, others != 0);
    add(trait::kShare, share != 0);
    add(trait::kLayers, layer_ks != kSameInEveryLayer);
  }
  add(trait::kExactSampling, sampling == Sampling::kExact);
  add(trait::kScheme, scheme != nullptr);
  add(trait::kAttack, attack != nullptr);
  add(trait::kOwnLinks, own_links != nullptr);
  add(trait::kNodeK, !by_node.empty());
  add(trait::kLayers, layers > 1);
  add(trait::kMutual, mutual);
  add(trait::kSecond, second);
  add(trait::kDuration, duration);
  add(trait::kCorona, corona);
  add(trait::kSquares, squares);
  add(trait::kCascade, cascade);
  add(trait::kNodeCounts, node_counts);
  add(trait::kCores, cores);
  add(trait::kDrops, drops);
  return traits;
}

}  // namespace kperc
