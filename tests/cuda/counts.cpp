// Prints the table of docs/cuda.md: what each pruning kernel asks of the hardware, as counted on
// the interpreter, in instructions / sectors for each node, point and 1024 realizations. Arguments,
// if any, name the workloads and kernels to keep.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "kernels/backend.hpp"
#include "kperc/error.hpp"
#include "src/graph/generators.hpp"
#include "tests/ptx/machine.hpp"

namespace kperc::ptx {
namespace {

constexpr NodeId kCountedNodes = 10000;
constexpr std::array kStages{"sample", "prune", "flood", "count", "remainder"};

struct CountedWorkload {
  std::string name;
  Graph graph;
  std::vector<Point> points;
  Job job{.realizations = 1024};
};

Point counted_point(double p, double q) { return {3, threshold_of(p), threshold_of(q)}; }

Graph square_lattice(NodeId side) {
  Graph graph{side * side, {}};
  for (NodeId node = 0; node < graph.nodes; ++node) {
    if ((node + 1) % side != 0) graph.links.push_back({node, node + 1});
    if (node + side < graph.nodes) graph.links.push_back({node, node + side});
  }
  return graph;
}

std::vector<CountedWorkload> counted_workloads() {
  const Graph er = erdos_renyi(kCountedNodes, 5 * kCountedNodes, {});
  const Point easy = counted_point(0.7, 0.1);
  std::vector<Point> curve;
  for (int step = 0; step <= 20; ++step) curve.push_back(counted_point(step / 20.0, 0.05));
  std::vector<Point> fine_curve;
  std::vector<Point> thinning;
  for (std::uint32_t step = 0; step <= 100; ++step) {
    fine_curve.push_back(counted_point(step / 100.0, 0.05));
    thinning.push_back(easy);
    thinning.back().links = er.links.size() * step / 100;
  }
  return {{"easy", er, {easy}},
          {"jump", er, {counted_point(0.3, 0.02)}},
          {"no-giant", er, {counted_point(0.1, 0.05)}},
          {"curve", erdos_renyi(kCountedNodes / 5, kCountedNodes, {}), curve},
          {"curve-101", erdos_renyi(kCountedNodes / 5, kCountedNodes, {}), fine_curve},
          {"hubs", static_model(kCountedNodes, 2.3, 5 * kCountedNodes, {}), {easy}},
          {"lattice", square_lattice(100), {{2, threshold_of(0.8), threshold_of(0.05)}}},
          {"exact",
           er,
           {{3, kCountedNodes * 7 / 10, kCountedNodes / 10}},
           {.sampling = Sampling::kExact, .realizations = 1024}},
          {"single", er, {easy}, {.realizations = 1}},
          {"single-p", er, fine_curve, {.realizations = 1}},
          {"single-c", er, thinning, {.realizations = 1}}};
}

std::vector<Sizes> run_workload(Backend& backend, const CountedWorkload& workload, Job job) {
  job.points = workload.points;
  job.network = one_graph(std::make_shared<const Graph>(workload.graph));
  const Point empty{.spared = 0};
  Results results;
  // Building the graph is not counted.
  backend.run({.network = job.network, .points = {&empty, 1}, .realizations = 32}, results);
  backend.take_profile();
  counts() = {};
  backend.run(job, results);
  return results.sizes;
}

void verify_first_realization(const CountedWorkload& workload, const std::vector<Sizes>& sizes) {
  Job first = workload.job;
  first.realizations = 1;
  const std::vector<Sizes> expected = run_workload(*make_reference_backend({}), workload, first);
  for (std::size_t point = 0; point < expected.size(); ++point) {
    if (sizes[point * workload.job.realizations] != expected[point]) {
      throw Error(workload.name + " differs from the reference");
    }
  }
}

// A kernel belongs to the stage that its name begins with. All others prune.
std::size_t stage_of(const std::string& kernel) {
  const std::string_view name = kernel;
  if (name.starts_with("select")) return 0;
  for (std::size_t stage = 0; stage < kStages.size(); ++stage) {
    if (name.starts_with(std::string(kStages[stage]) + "_")) return stage;
  }
  return 1;
}

void print_counts(const CountedWorkload& workload, const std::string& kernel) {
  const auto backend = make_cuda_backend({.kernel = kernel});
  const std::vector<Sizes> sizes = run_workload(*backend, workload, workload.job);
  const Counts counted = counts();
  verify_first_realization(workload, sizes);

  const double cases = static_cast<double>(sizes.size()) * workload.graph.nodes;
  std::array<KernelCounts, kStages.size() + 1> stages{};
  for (const auto& [name, work] : counted.kernels) {
    for (KernelCounts* sum : {&stages[stage_of(name)], &stages.back()}) {
      sum->instructions += work.instructions;
      sum->sectors += work.sectors;
      sum->grid_barriers += work.grid_barriers;
    }
  }
  fmt::print("| {} | {} |", workload.name, kernel);
  for (const KernelCounts& stage : stages) {
    fmt::print(" {:.0f} / {:.0f} |", 1024 * stage.instructions / cases,
               1024 * stage.sectors / cases);
  }
  fmt::print(" {} | {} |\n", stages.back().grid_barriers, counted.launches);
  std::fflush(stdout);
}

void print_table(const std::vector<std::string>& wanted) {
  const auto named = [&](const std::string& name) { return std::ranges::count(wanted, name) > 0; };
  std::vector<std::string> kernels = cuda_kernel_names();
  const auto kernels_named = static_cast<std::size_t>(std::ranges::count_if(kernels, named));
  if (kernels_named == 0) kernels.resize(1);
  fmt::print(
      "| workload | kernel | sample | prune | flood | count | remainder | all | grid barriers | "
      "launches |\n"
      "|---|---|---|---|---|---|---|---|---|---|\n");
  for (const CountedWorkload& workload : counted_workloads()) {
    if (wanted.size() > kernels_named && !named(workload.name)) continue;
    for (const std::string& kernel : kernels) {
      if (kernels_named == 0 || named(kernel)) print_counts(workload, kernel);
    }
  }
}

}  // namespace
}  // namespace kperc::ptx

int main(int argc, char** argv) {
  try {
    kperc::ptx::print_table({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "kperc-ptx-counts: %s\n", error.what());
    return 1;
  }
}
