// The jobs whose work on the GPU is counted: printed by kperc-ptx-counts, and held by the tests.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "kernels/backend.hpp"
#include "kperc/error.hpp"
#include "src/graph/generators.hpp"
#include "tests/ptx/machine.hpp"

namespace kperc::ptx {

struct Workload {
  std::string name;
  Graph graph;
  std::vector<Point> points;
  Job job{.realizations = 1024};
  std::vector<std::uint32_t> by_node;
  // Empty for the planner's choice.
  std::string method;

  [[nodiscard]] Job whole_job() const {
    Job whole = job;
    whole.network = one_graph(std::make_shared<const Graph>(graph));
    whole.needs.by_node = by_node;
    whole.points = points;
    return whole;
  }
};

inline Point workload_point(double p, double q) { return {3, threshold_of(p), threshold_of(q)}; }

// From none spared to `all`.
inline std::vector<Point> along_p(Point point, std::uint64_t steps, std::uint64_t all = kCertain) {
  std::vector<Point> points;
  for (std::uint64_t step = 0; step <= steps; ++step) {
    point.spared = (all * step + steps / 2) / steps;
    points.push_back(point);
  }
  return points;
}

// Every other link is in the second layer, or points the other way.
inline Graph in_two_layers(Graph graph, bool directed) {
  graph.layers = 2;
  graph.directed = directed;
  for (std::size_t link = 0; link < graph.links.size(); ++link) {
    const auto layer = static_cast<std::uint16_t>(link % 2);
    graph.link_layers.push_back({layer, static_cast<std::uint16_t>(directed ? 1 - layer : layer)});
  }
  return graph;
}

// The same graph and points under each rule and with each measure. The cores are of like size.
inline std::vector<Workload> variations_of(const Workload& plain) {
  static constexpr std::uint32_t kByLayer[] = {2, 1, 1};
  std::vector<Workload> all;
  const auto add = [&](const std::string& name) -> Workload& {
    Workload& added = all.emplace_back(plain);
    added.name = plain.name + "+" + name;
    return added;
  };
  for (Point& point : add("other-K").points)
    point = {2, point.spared, point.reinforced, kAllLinks, kNoNode, 4, kCertain / 2};
  for (Point& point : add("share").points) {
    point.k = 2;
    point.share = kWholeShare / 4;
  }
  std::vector<std::uint32_t>& by_node = add("node-K").by_node;
  for (NodeId node = 0; node < plain.graph.nodes; ++node) by_node.push_back(2 + node % 3);
  for (const std::string name : {"layers", "directed", "directed-2,1", "mutual"}) {
    Workload& layered = add(name);
    layered.graph = in_two_layers(plain.graph, name.starts_with("directed"));
    layered.job.needs.by_layer = kByLayer;
    layered.job.mutual = name == "mutual";
    // A directed link supports a node from one side only, so (1, 1) is the core of like size.
    for (Point& point : layered.points) point.layer_ks = name == "directed" ? 1 : 0;
  }
  add("second").job.measures.second = true;
  add("corona,chi").job.measures = {.corona = true, .squares = true};
  add("measures").job.measures = {.duration = true, .corona = true, .squares = true};
  add("cascade").job.measures.cascade = true;
  if (plain.points.size() == 1) return all;

  add("planes").method = "planes";
  const NodeId nodes = plain.graph.nodes;
  Workload& exact = add("exact");
  exact.job.sampling = Sampling::kExact;
  exact.points = along_p({.k = 3, .reinforced = nodes / 20}, plain.points.size() - 1, nodes);
  // Any fixed order serves to count the work.
  FailureOrder order{[](std::uint64_t /*realization*/, std::span<std::uint32_t> ranks) {
                       std::iota(ranks.begin(), ranks.end(), 0);
                     },
                     std::vector<NodeId>(nodes)};
  order.ranks(0, order.nodes);
  Workload& attack = add("attack");
  attack.job.attack = on_every_graph(order);
  attack.points = along_p(plain.points[0], plain.points.size() - 1, nodes);
  return all;
}

inline Results run_counted(Backend& backend, const Job& job) {
  // Building the graph is not counted. With a link missing, its rows suit every later job.
  const Point empty{.spared = 0, .links = 0};
  Results results;
  backend.run({.network = job.network, .points = {&empty, 1}, .realizations = 1}, results);
  counts() = {};
  backend.run(job, results);
  return results;
}

// The counts of a run whose first realization has the reference's sizes.
inline Counts count_workload(const Workload& workload, const std::string& kernel = "") {
  Job job = workload.whole_job();
  const Results found = run_counted(*make_cuda_backend({kernel, workload.method}), job);
  Counts counted = counts();
  job.realizations = 1;
  const Results expected = run_counted(*make_reference_backend({}), job);
  for (std::size_t point = 0; point < expected.sizes.size(); ++point) {
    if (found.sizes[point * workload.job.realizations] != expected.sizes[point])
      throw Error(workload.name + " differs from the reference");
  }
  return counted;
}

}  // namespace kperc::ptx
