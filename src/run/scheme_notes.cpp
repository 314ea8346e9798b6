#include "src/run/scheme_notes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/observer.hpp"
#include "src/graph/order.hpp"
#include "src/graph/score_order.hpp"

namespace kperc {
namespace {

// What chance decides at the first budget where it decides anything; empty if there is none.
std::string chance_in(const Scheme& scheme, const Task& task) {
  const GraphSize& size = task.plan.sizes.front();
  std::vector<NodeId> counts;
  for (const double q : size.q) {
    const auto count =
        static_cast<NodeId>(reinforced_level(scheme, Sampling::kExact, q, size.nodes));
    if (count > 0 && count < size.nodes) counts.push_back(count);
  }
  if (counts.empty()) return {};
  if (is_drawn(scheme)) return "draws its order";
  const auto graph = task.source->graph(size.nodes, 0);
  for (const Density& density : task.source->densities(size.nodes)) {
    const std::vector<std::uint32_t> starts =
        ScoreOrder(scheme.order->scores(size.nodes, link_prefix(*graph, density.links))).starts;
    for (const NodeId count : counts) {
      const auto above = std::ranges::lower_bound(starts, size.nodes - count);
      if (*above == size.nodes - count) continue;
      return fmt::format("with {} nodes cuts a class of ties: it picks {} of the {} of {} {}",
                         count, *above - (size.nodes - count), above[0] - above[-1], scheme.name,
                         above - 1 - starts.begin());
    }
  }
  return {};
}

}  // namespace

void note_drawn_schemes(const Settings& settings, const Task& task) {
  // Making a graph once more would double the time of a few realizations.
  const bool is_brief = is_random(settings.network) && settings.realizations < kWordLanes;
  if (settings.instances > 1 || is_brief || !settings.observer.note) return;
  for (const Scheme& scheme : task.schemes) {
    const std::string chance = scheme.order != nullptr ? chance_in(scheme, task) : "";
    if (chance.empty()) continue;
    note(settings.observer,
         fmt::format("--scheme {} {}, once for the seed, and the errors leave that choice out; {}",
                     scheme.name, chance,
                     task.plan.has(&kNodeCounter)
                         ? "another --seed shows what it does"
                         : "--instances I draws it anew I times and includes it"));
  }
}

}  // namespace kperc
