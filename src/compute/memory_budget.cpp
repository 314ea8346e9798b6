#include "src/compute/memory_budget.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/graph/order.hpp"

namespace kperc {
namespace {

double links_of(const GraphSize& size) { return std::ranges::max(size.c) * size.nodes / 2; }

void require_below_limit(NodeId nodes, double bytes, std::uint64_t limit) {
  if (bytes < static_cast<double>(limit)) return;
  throw Error(
      fmt::format("a graph of {} nodes needs more than {} of memory, but --max-memory allows {}",
                  nodes, format_bytes(bytes), format_bytes(static_cast<double>(limit))));
}

}  // namespace

MemoryBudget divide_memory(const BackendChoice& backend, const Task& task, const Instances& graphs,
                           std::uint64_t held_bytes) {
  const std::uint64_t limit = backend.options.max_memory;
  const bool shared = limit != 0 && backend.kind == BackendKind::kCpu;
  const std::uint64_t host = shared ? limit : available_host_memory();
  const std::uint64_t graph_bytes = graphs.links * sizeof(Link);
  const std::uint64_t rank_bytes = std::uint64_t{graphs.nodes} * sizeof(std::uint32_t);

  MemoryBudget budget{.backend_bytes = limit};
  if (task.schemes.size() * task.attacks.size() * task.plan.sizes.front().c.size() > 1 ||
      measures_of(task.plan).cores) {
    budget.graphs = std::clamp<std::uint64_t>(host / 8 / (graph_bytes + 1), 1, task.plan.instances);
  }
  std::uint64_t rankings = 0;
  for (const Scheme& scheme : task.schemes) {
    if (scheme.kind == SchemeKind::kRandom) continue;
    const bool by_need = scheme.order != nullptr && scheme.order->follows_core;
    rankings += (ranks_depend_on_links(scheme) ? task.plan.sizes.front().c.size() : 1) *
                (by_need ? task.plan.needs.size() : 1);
  }
  budget.rankings = std::max<std::uint64_t>(std::min(rankings, host / 8 / rank_bytes), 1);
  if (!shared) return budget;

  // The last term is for the results of a slice and their copies on the way to the totals.
  const std::uint64_t held =
      budget.graphs * graph_bytes + budget.rankings * rank_bytes + held_bytes + limit / 8;
  require_below_limit(graphs.nodes, static_cast<double>(held), limit);
  budget.backend_bytes = limit - held;
  return budget;
}

void require_graphs_fit(const BackendChoice& backend, const Plan& plan) {
  if (backend.options.max_memory == 0 || backend.kind == BackendKind::kReference) return;
  for (const GraphSize& size : plan.sizes) {
    require_below_limit(size.nodes, links_of(size) * sizeof(Link), backend.options.max_memory);
  }
}

}  // namespace kperc
