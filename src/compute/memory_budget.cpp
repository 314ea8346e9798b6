#include "src/compute/memory_budget.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"

namespace kperc {
namespace {

// Generating a graph takes about this many times the memory of its links.
constexpr std::uint64_t kGeneratorOverhead = 4;
constexpr std::size_t kMostGraphsAhead = 256;
// Starting a thread takes longer than generating a graph with fewer links.
constexpr std::size_t kLeastLinksAhead = 2000;
// Generous figures for a graph, its generator and its backend.
constexpr double kInstanceBytesPerLink = 64;
constexpr double kInstanceBytesPerNode = 512;
constexpr double kInstanceBytes = 1 << 20;
// Without --max-memory, running instances side by side is not worth more than this.
constexpr std::uint64_t kMostBytesSideBySide = std::uint64_t{8} << 30;

double links_of(const GraphSize& size) { return std::ranges::max(size.c) * size.nodes / 2; }

void require_below_limit(NodeId nodes, double bytes, std::uint64_t limit) {
  if (bytes < static_cast<double>(limit)) return;
  throw Error(
      fmt::format("a graph of {} nodes needs more than {} of memory, but --max-memory allows {}",
                  nodes, format_bytes(bytes), format_bytes(static_cast<double>(limit))));
}

}  // namespace

MemoryBudget divide_memory(const BackendChoice& backend, const Task& task, const Instances& graphs,
                           bool generates_ahead) {
  const std::uint64_t limit = backend.options.max_memory;
  const bool shared = limit != 0 && backend.kind == BackendKind::kCpu;
  const std::uint64_t host = shared ? limit : available_host_memory();
  const std::uint64_t graph_bytes = graphs.links * sizeof(Link);
  const std::uint64_t rank_bytes = std::uint64_t{graphs.nodes} * sizeof(std::uint32_t);
  const std::uint64_t generator_bytes = kGeneratorOverhead * graph_bytes + rank_bytes;

  MemoryBudget budget{.backend_bytes = limit};
  if (generates_ahead && graphs.links >= kLeastLinksAhead) {
    budget.graphs_ahead =
        std::min<std::uint64_t>({host / 4 / generator_bytes, task.plan.instances - 1,
                                 threads_of(backend.options), kMostGraphsAhead});
  }
  std::uint64_t rankings = 0;
  for (const Scheme& scheme : task.schemes) {
    if (scheme.kind == SchemeKind::kRandom) continue;
    rankings += ranks_depend_on_links(scheme) ? task.plan.sizes.front().c.size() : 1;
  }
  budget.rankings = std::min(rankings, std::max<std::uint64_t>(host / 8 / rank_bytes, 1));
  if (!shared) return budget;

  // The last term is for the sizes of a slice and their copies on the way to the samples file.
  const std::uint64_t held = graph_bytes + budget.graphs_ahead * generator_bytes +
                             budget.rankings * rank_bytes + limit / 16;
  require_below_limit(graphs.nodes, static_cast<double>(held), limit);
  budget.backend_bytes = limit - held;
  return budget;
}

std::uint64_t instances_that_fit(const BackendOptions& options, const GraphSize& size) {
  const std::uint64_t allowed = options.max_memory != 0
                                    ? options.max_memory / 2
                                    : std::min(available_host_memory() / 4, kMostBytesSideBySide);
  const double each =
      kInstanceBytes + kInstanceBytesPerLink * links_of(size) + kInstanceBytesPerNode * size.nodes;
  return static_cast<std::uint64_t>(static_cast<double>(allowed) / each);
}

void require_graphs_fit(const BackendChoice& backend, const Plan& plan) {
  if (backend.options.max_memory == 0 || backend.kind == BackendKind::kReference) return;
  for (const GraphSize& size : plan.sizes) {
    require_below_limit(size.nodes, links_of(size) * sizeof(Link), backend.options.max_memory);
  }
}

}  // namespace kperc
