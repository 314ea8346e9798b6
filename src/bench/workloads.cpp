#include "src/bench/workloads.hpp"

#include <fmt/core.h>

#include <array>

#include "kperc/error.hpp"
#include "src/graph/schemes.hpp"
#include "src/graph/source.hpp"
#include "src/plan/grid.hpp"

namespace kperc {
namespace {

// Named after what happens there on the standard graph at K = 3.
struct StandardPoint {
  const char* name;
  double p;
  double q;
};

constexpr std::array<StandardPoint, 3> kStandardPoints{
    {{"easy", 0.7, 0.1}, {"jump", 0.3, 0.02}, {"no-giant", 0.1, 0.05}}};
constexpr double kStandardCurveQ = 0.05;

std::shared_ptr<const Graph> bench_graph(const Parameters& parameters) {
  const GraphSource source(parameters);
  return source.graph(source.sizes().front(), 0);
}

Workload make_workload(std::string name, const std::shared_ptr<const Graph>& graph,
                       const Grid& grid, Sampling sampling) {
  Workload workload{std::move(name), graph, {}};
  for (const std::uint32_t k : grid.K) {
    for (const double p : grid.p) {
      for (const double q : grid.q) {
        workload.points.push_back({k, spared_level(sampling, p, graph->nodes),
                                   reinforced_level({}, sampling, q, graph->nodes)});
      }
    }
  }
  return workload;
}

}  // namespace

std::vector<Workload> bench_workloads(const Parameters& parameters, bool full) {
  require_one_graph(parameters, "bench");
  if (!parameters.scheme.empty() || !parameters.reinforced.empty()) {
    throw UsageError("bench reinforces at random: it takes -q, not --scheme or --reinforced");
  }
  Parameters chosen = parameters;
  if (chosen.K.empty()) chosen.K = {3};
  const bool standard_graph = !names_a_graph(parameters);
  if (standard_graph) {
    chosen.model = "er";
    chosen.c = {10};
    if (chosen.nodes.empty()) chosen.nodes = {full ? 100'000U : 10'000U};
  }
  const Grid grid = checked_grid(chosen);
  const Sampling sampling = parse_sampling(parameters.sampling);
  const auto graph = bench_graph(chosen);
  if (!parameters.p.empty() || !parameters.q.empty()) {
    return {make_workload("custom", graph, grid, sampling)};
  }

  std::vector<Workload> workloads;
  workloads.reserve(kStandardPoints.size() + 2);
  const bool standard = standard_graph && parameters.K.empty();
  for (const auto& [name, p, q] : kStandardPoints) {
    workloads.push_back(make_workload(standard ? name : fmt::format("p={} q={}", p, q), graph,
                                      {grid.K, {p}, {q}}, sampling));
  }
  Grid curve{grid.K, {}, {kStandardCurveQ}};
  const int steps = full ? 100 : 20;
  for (int step = 0; step <= steps; ++step) curve.p.push_back(static_cast<double>(step) / steps);
  workloads.push_back(make_workload("curve", graph, curve, sampling));
  if (full && standard_graph && parameters.nodes.empty()) {
    chosen.nodes = {1'000'000};
    const StandardPoint& easy = kStandardPoints.front();
    workloads.push_back(
        make_workload("large", bench_graph(chosen), {grid.K, {easy.p}, {easy.q}}, sampling));
  }
  return workloads;
}

}  // namespace kperc
