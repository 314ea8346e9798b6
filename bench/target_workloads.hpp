// The workloads of docs/performance.md.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "kernels/model/job.hpp"
#include "src/graph/generators.hpp"
#include "src/io/network.hpp"

namespace kperc::bench {

inline constexpr double kFreshMeanDegree = 10;

struct TargetWorkload {
  std::string name;
  // Empty when every sample draws a graph of its own.
  std::function<Graph()> make_graph;
  std::uint32_t k;
  std::vector<double> p;
  std::vector<double> q;
  // The speed-up over the plain loop that one thread with AVX2 is held to.
  double target;
  // The size of those fresh graphs, which are Erdos-Renyi at `kFreshMeanDegree`.
  NodeId fresh_nodes = 0;
  // Whether kperc does a sample of `scaling` where the plain loop does its one point.
  bool descends = false;

  [[nodiscard]] std::vector<Point> points() const {
    std::vector<Point> all;
    for (const double reinforced : q) {
      for (const double spared : p)
        all.push_back({k, threshold_of(spared), threshold_of(reinforced)});
    }
    return all;
  }
};

inline Graph grid_graph(NodeId rows, NodeId columns) {
  Graph graph{rows * columns, {}};
  for (NodeId node = 0; node < graph.nodes; ++node) {
    if (node % columns + 1 < columns) graph.links.push_back({node, node + 1});
    if (node + columns < graph.nodes) graph.links.push_back({node, node + columns});
  }
  return graph;
}

// Those on the protein network are left out when `protein_file` is empty.
inline std::vector<TargetWorkload> target_workloads(const std::string& protein_file) {
  const auto er = [] { return erdos_renyi(100'000, 500'000, {}); };
  const auto large_er = [] { return erdos_renyi(1'000'000, 5'000'000, {}); };
  const auto lattice = [] { return grid_graph(1000, 1000); };
  const auto path = [] { return grid_graph(1, 1'000'000); };
  const auto protein = [=] { return read_network(protein_file).graph; };
  std::vector<double> hundredths;
  for (int step = 0; step <= 100; ++step) hundredths.push_back(step / 100.0);
  std::vector<TargetWorkload> all{
      {"er", er, 3, {0.7}, {0.1}, 70},
      {"er-jump", er, 3, {0.3}, {0.02}, 10},
      {"er-no-giant", er, 3, {0.1}, {0.05}, 6},
      {"er-p-curve", er, 3, hundredths, {0.05}, 100},
      {"er-jump-curve", er, 3, hundredths, {0.02}, 80},
      {"large-er", large_er, 3, {0.7}, {0.1}, 70},
      {"lattice-threshold", lattice, 2, {0.59}, {0.01}, 8},
      {"lattice-cascade", lattice, 3, {0.97}, {0.01}, 1},
      {"path-pieces", path, 1, {0.999}, {0}, 1},
      {"path-cascade", path, 2, {0.99999}, {0.0001}, 1},
      {"fresh-small", {}, 3, {0.7}, {0.1}, 1, 1000},
      {"fresh", {}, 3, {0.7}, {0.1}, 2, 100'000},
      {"fresh-large", {}, 3, {0.7}, {0.1}, 2, 1'000'000},
      {"fresh-p-curve", {}, 3, hundredths, {0.05}, 50, 100'000},
      {"scaling", {}, 3, {1}, {0}, 0.333, 100'000, true},
  };
  if (!protein_file.empty()) {
    all.push_back({"protein", protein, 4, {0.7}, {0.1}, 70});
    all.push_back({"protein-q-curve", protein, 4, {0.7}, hundredths, 130});
  }
  return all;
}

}  // namespace kperc::bench
