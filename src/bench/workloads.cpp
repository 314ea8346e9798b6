#include "src/bench/workloads.hpp"

#include <fmt/format.h>

#include <array>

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

std::shared_ptr<const Graph> bench_graph(const Settings& settings) {
  const GraphSource source = source_of(settings);
  return source.graph(source.sizes().front(), 0);
}

Workload make_workload(std::string name, const std::shared_ptr<const Graph>& graph,
                       const Grid& grid, Sampling sampling) {
  Workload workload{std::move(name), graph, {}};
  for (const Need& need : grid.needs) {
    for (const double p : grid.p) {
      for (const double q : grid.q) {
        workload.points.push_back({need.k, spared_level(sampling, p, graph->nodes),
                                   reinforced_level({}, sampling, q, graph->nodes)});
      }
    }
  }
  return workload;
}

}  // namespace

std::vector<Workload> bench_workloads(const Settings& settings, const BenchOptions& options) {
  const Grid& grid = settings.grid;
  const Sampling sampling = settings.sampling;
  const auto graph = bench_graph(settings);
  if (grid.p_given || grid.q_given) {
    return {make_workload("custom", graph, grid, sampling)};
  }

  std::vector<Workload> workloads;
  workloads.reserve(kStandardPoints.size() + 2);
  for (const auto& [name, p, q] : kStandardPoints) {
    workloads.push_back(make_workload(options.standard ? name : fmt::format("p={} q={}", p, q),
                                      graph, {grid.needs, {p}, {q}}, sampling));
  }
  Grid curve{grid.needs, {}, {kStandardCurveQ}};
  const int steps = options.full ? 100 : 20;
  for (int step = 0; step <= steps; ++step) curve.p.push_back(static_cast<double>(step) / steps);
  workloads.push_back(make_workload("curve", graph, curve, sampling));
  if (options.large) {
    Settings large = settings;
    large.network.sizes = {1'000'000};
    const StandardPoint& easy = kStandardPoints.front();
    workloads.push_back(
        make_workload("large", bench_graph(large), {grid.needs, {easy.p}, {easy.q}}, sampling));
  }
  return workloads;
}

}  // namespace kperc
