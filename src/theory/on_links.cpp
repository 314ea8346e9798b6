// `TheoryModel` by message passing: the graphs and reinforced nodes that `simulate` would use.
#include <fmt/format.h>

#include <algorithm>

#include "kernels/csr.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/graph/attacks.hpp"
#include "src/theory/model.hpp"
#include "src/theory/parallel.hpp"

namespace kperc {
namespace {

CavityGraph cavity_graph_of(const Graph& graph, std::uint64_t links) {
  const Csr lists = build_csr(graph.nodes, link_prefix(graph, links));
  return make_cavity_graph(lists.offsets, lists.targets);
}

// Each thread solves a point of its own, so less memory means fewer threads.
unsigned threads_that_fit(const Computing& computing, const Graph& graph) {
  const std::uint64_t list_bytes = 8 * (2 * graph.links.size() + graph.nodes);
  const std::uint64_t bytes = list_bytes + message_bytes(graph.nodes, graph.links.size());
  require_host_memory(static_cast<double>(bytes), "message passing");
  std::uint64_t room = available_host_memory();
  if (computing.max_memory > 0) room = std::min(room, computing.max_memory);
  if (room < bytes) {
    throw Error(fmt::format("message passing needs {} on this graph, but --max-memory is {}",
                            format_bytes(static_cast<double>(bytes)),
                            format_bytes(static_cast<double>(room))));
  }
  return std::min<std::uint64_t>(theory_threads(computing.threads), room / bytes);
}

void add_share(CavityResult& mean, const CavityResult& one, double instances) {
  for (const auto member : {&Solution::x, &Solution::xg, &Solution::n, &Solution::ng}) {
    mean.solution.*member += one.solution.*member / instances;
  }
  mean.corona += one.corona / instances;
  mean.converged &= one.converged;
}

}  // namespace

void TheoryModel::load_instance(std::uint32_t size, std::uint32_t number) {
  if (instance_.graph && instance_.size_and_number == std::pair(size, number)) return;
  instance_ = {};
  std::shared_ptr<const Graph> graph = source_.graph(source_.sizes()[size], number);
  instance_.threads = threads_that_fit(settings_.computing, *graph);
  instance_.densities =
      source_.densities_vary() ? source_.densities(graph->nodes, number) : densities_[size];
  if (densities_[size].size() == 1) {
    instance_.cavity = cavity_graph_of(*graph, instance_.densities.front().links);
  }
  instance_.node_k = settings_.grid.node_k;
  if (!instance_.node_k.empty()) instance_.node_k.resize(graph->nodes, kUnlisted);
  instance_.size_and_number = {size, number};
  instance_.graph = std::move(graph);
}

CavityResult TheoryModel::solve_on_instance(const TheoryPoint& point) const {
  const Graph& graph = *instance_.graph;
  const Scheme& scheme = schemes()[point.scheme];
  const std::uint64_t links = instance_.densities[point.density].links;
  const Need& needed = need(point);
  const Needs tables{.by_node = instance_.node_k};
  Point levels = NeedLevels({&needed, 1}, 1, Sampling::kBernoulli, graph.nodes).points.front();
  levels.links = links;
  std::vector<double> reinforced(graph.nodes, point.q);
  if (scheme.kind != SchemeKind::kRandom) {
    const std::uint64_t count = reinforced_level(scheme, Sampling::kExact, point.q, graph.nodes);
    const std::vector<std::uint32_t> ranks = reinforcement_ranks(
        scheme, graph, levels, tables, {settings_.seed, instance_.size_and_number.second});
    std::transform(ranks.begin(), ranks.end(), reinforced.begin(),
                   [&](std::uint32_t rank) { return rank < count ? 1.0 : 0.0; });
  }
  const std::vector<double> spared =
      is_attacked(point) ? spared_chances(attacks()[point.attack], graph, links,
                                          spared_level(Sampling::kExact, point.p, graph.nodes))
                         : std::vector<double>();
  std::vector<std::uint32_t> needs;
  if (levels.share > 0 || !tables.by_node.empty()) needs = fixed_needs(tables, levels, graph);
  const CavityProblem problem{.k = levels.k,
                              .p = point.p,
                              .reinforced = reinforced,
                              .spared = spared,
                              .needs = needs,
                              .other_k = levels.other_k,
                              .f = needed.f,
                              .stop = settings_.observer.stop};
  if (instance_.cavity) return pass_messages(*instance_.cavity, problem);
  return pass_messages(cavity_graph_of(graph, links), problem);
}

std::vector<Prediction> TheoryModel::pass_messages_at(std::span<const TheoryPoint> points,
                                                      const Observer& observer) {
  const std::uint32_t instances = settings_.instances;
  std::vector<CavityResult> means(points.size());
  std::vector<Prediction> predictions(points.size());
  for (std::uint32_t size = 0; size < densities_.size(); ++size) {
    std::vector<std::size_t> members;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (points[i].size == size) members.push_back(i);
    }
    for (std::uint32_t number = 0; number < instances && !members.empty(); ++number) {
      try {
        throw_if_stopped(observer);
        load_instance(size, number);
      } catch (const Interrupted&) {
        return predictions;
      }
      const Observer part =
          part_of(observer, std::size_t{size} * instances + number, densities_.size() * instances);
      run_tasks(members.size(), instance_.threads, part, [&](std::size_t member) {
        const std::size_t i = members[member];
        add_share(means[i], solve_on_instance(points[i]), instances);
        if (number + 1 == instances) predictions[i] = means[i];
      });
    }
  }
  return predictions;
}

}  // namespace kperc
