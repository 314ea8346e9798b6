#include "src/optimize/dismantle/dismantle.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/base/stopwatch.hpp"
#include "src/base/threads.hpp"
#include "src/graph/attacks.hpp"
#include "src/graph/live_core.hpp"
#include "src/graph/order.hpp"
#include "src/io/labels.hpp"
#include "src/optimize/dismantle/smallest_cut.hpp"
#include "src/optimize/problem.hpp"

namespace kperc {
namespace {

constexpr std::size_t kCollapseSteps = 200;
// At the most, while two starts are under way.
constexpr double kBytesOfNode = 320;
constexpr double kBytesOfLink = 112;

// Follows failures on the network itself, with none of the search's reductions or code.
class Witness {
 public:
  Witness(const Graph& graph, std::vector<std::uint32_t> needs, std::span<const NodeId> reinforced)
      : reinforced_(flags_of(reinforced, graph.nodes)),
        whole_([&] {
          for (const NodeId node : reinforced) needs[node] = 0;
          return LiveCore(graph, {}, {.by_node = needs});
        }()),
        held_(reinforced.size()) {}

  [[nodiscard]] bool is_reinforced(NodeId node) const { return reinforced_[node] != 0; }

  [[nodiscard]] Collapse follow(std::string name, std::span<const NodeId> order) const {
    LiveCore core = whole_;
    std::vector<NodeId> left{core.size() - held_};
    for (const NodeId node : order) {
      if (left.back() == 0) break;
      if (!reinforced_[node]) core.remove(node);
      left.push_back(core.size() - held_);
    }
    Collapse collapse{std::move(name)};
    const std::size_t failures = left.size() - 1;
    for (std::size_t step = 0; step + 1 < failures; step += failures / kCollapseSteps + 1)
      collapse.steps.emplace_back(step, left[step]);
    // The last failure is often the one that brings the core down.
    if (failures > 0) collapse.steps.emplace_back(failures - 1, left[failures - 1]);
    collapse.steps.emplace_back(failures, left.back());
    return collapse;
  }

 private:
  NodeFlags reinforced_;
  LiveCore whole_;
  NodeId held_;
};

// As in the first realization of `simulate`.
std::vector<NodeId> order_of_attack(const NodeOrder& order, const Graph& graph,
                                    std::span<const std::uint32_t> needs, Stream stream) {
  std::vector<std::uint32_t> ranks(graph.nodes);
  failure_order_of(scheme_by(order), graph, {}, {.by_node = needs}, stream).ranks(0, ranks);
  std::vector<NodeId> nodes(graph.nodes);
  for (NodeId node = 0; node < graph.nodes; ++node) nodes[graph.nodes - 1 - ranks[node]] = node;
  return nodes;
}

void report_collapses(Dismantled& result, NodeId nodes, bool reinforced, const Observer& observer) {
  const NodeId core = result.collapses.front().steps.front().second;
  note(observer, fmt::format("the core holds {} {}of the {} nodes; failures that leave none:", core,
                             reinforced ? "ordinary ones " : "", nodes));
  result.table.metadata = {{"stream", kStreamName}, {"core_nodes", std::int64_t{core}}};
  for (const Collapse& collapse : result.collapses) {
    const NodeId failures = collapse.steps.back().first;
    note(observer, fmt::format("{:>16}: {}", collapse.name, failures));
    std::string key = "nodes_" + collapse.name;
    std::ranges::replace(key, '-', '_');
    result.table.metadata.emplace_back(key, std::int64_t{failures});
  }
}

}  // namespace

Dismantled dismantle_core(const Settings& settings, double effort, std::optional<double> seconds) {
  const Stopwatch clock;
  const Observer& observer = settings.observer;
  const GraphSource source = source_of(settings);
  const NodeId nodes = source.sizes().front();
  const auto graph = source.graph(nodes, 0);
  require_host_memory(
      kBytesOfNode * nodes + kBytesOfLink * static_cast<double>(graph->links.size()),
      fmt::format("dismantling {} nodes", nodes), settings.computing.max_memory);
  const Need& need = settings.grid.needs.front();
  const std::vector<std::uint32_t> needs =
      fixed_needs({.by_node = settings.grid.node_k},
                  {.k = need.k, .share = share_level(need.share.value_or(0))}, *graph);
  const std::vector<NodeId>& reinforced = settings.schemes.front().listed;
  const Stream stream{settings.seed};
  const unsigned threads =
      settings.computing.threads != 0 ? settings.computing.threads : default_threads();

  const Witness witness(*graph, needs, reinforced);
  Dismantled result{{{"node"}}, std::vector<Collapse>(1 + std::size(kNodeOrders))};
  share_work(std::min(threads, 2U), std::size(kNodeOrders), [&](std::size_t index, unsigned) {
    throw_if_stopped(observer);
    const NodeOrder& order = *kNodeOrders[index];
    result.collapses[1 + index] =
        witness.follow(std::string(order.name), order_of_attack(order, *graph, needs, stream));
  });

  if (seconds) {
    note(observer, "--time-limit stops the search by the clock, so the result is not repeatable");
    seconds = std::max(*seconds - clock.seconds(), 1e-9);
  }
  Cut cut = smallest_cut({*graph, needs, reinforced},
                         {stream, std::min(threads, 2U), effort, seconds}, observer);
  // A search with little effort may lose to the luck of an attack.
  for (std::size_t index = 0; index < std::size(kNodeOrders); ++index) {
    const NodeId failures = result.collapses[1 + index].steps.back().first;
    if (failures >= cut.size()) continue;
    cut = order_of_attack(*kNodeOrders[index], *graph, needs, stream);
    cut.resize(failures);
    std::erase_if(cut, [&](NodeId node) { return witness.is_reinforced(node); });
  }
  result.collapses.front() = witness.follow("dismantle", cut);
  const auto [failures, left] = result.collapses.front().steps.back();
  if (left > 0) {
    throw Error(
        fmt::format("the set that was found leaves {} nodes in the core, which is a fault "
                    "in kperc",
                    left));
  }
  // A search that was cut short may have left needless nodes at the end.
  cut.resize(failures);
  const Labels labels = source.labels(nodes);
  for (const NodeId node : cut) result.table.rows.emplace_back(1, labels[node]);
  report_collapses(result, nodes, !reinforced.empty(), observer);
  if (seconds) result.table.metadata.emplace_back("repeatable", "no");
  result.table.partial = stop_requested(observer);
  if (!result.table.partial) report_progress(observer, 1);
  return result;
}

}  // namespace kperc
