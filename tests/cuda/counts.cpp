// Prints the table of docs/cuda.md: what each pruning kernel asks of the hardware, as counted on
// the interpreter, in instructions / sectors for each node, point and 1024 realizations. Arguments,
// if any, name the workloads and kernels to keep; `jobs` keeps the table of whole jobs.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "tests/cuda/job_counts.hpp"
#include "tests/cuda/workloads.hpp"

namespace kperc::ptx {
namespace {

constexpr NodeId kCountedNodes = 10000;
constexpr std::array kStages{"sample", "prune", "flood", "count", "remainder"};

Graph square_lattice(NodeId side) {
  Graph graph{side * side, {}};
  for (NodeId node = 0; node < graph.nodes; ++node) {
    if ((node + 1) % side != 0) graph.links.push_back({node, node + 1});
    if (node + side < graph.nodes) graph.links.push_back({node, node + side});
  }
  return graph;
}

std::vector<Workload> counted_workloads() {
  const Graph er = erdos_renyi(kCountedNodes, 5 * kCountedNodes, {});
  const Point easy = workload_point(0.7, 0.1);
  const std::vector<Point> fine_curve = along_p(workload_point(0, 0.05), 100);
  std::vector<Point> thinning(101, easy);
  for (std::uint32_t step = 0; step <= 100; ++step)
    thinning[step].links = er.links.size() * step / 100;
  const Graph small = erdos_renyi(kCountedNodes / 5, kCountedNodes, {});
  std::vector<Workload> all{
      {"easy", er, {easy}},
      {"jump", er, {workload_point(0.3, 0.02)}},
      {"no-giant", er, {workload_point(0.1, 0.05)}},
      {"curve", small, along_p(workload_point(0, 0.05), 20)},
      {"curve-101", small, fine_curve},
      {"curve-32", small, fine_curve, {.realizations = 32}},
      {"curve-K20",
       erdos_renyi(kCountedNodes / 5, 4 * kCountedNodes, {}),
       along_p({.k = 20, .reinforced = threshold_of(0.05)}, 100),
       {.realizations = 32}},
      {"hubs", static_model(kCountedNodes, 2.3, 5 * kCountedNodes, {}), {easy}},
      {"lattice", square_lattice(100), {{2, threshold_of(0.8), threshold_of(0.05)}}},
      {"exact",
       er,
       {{3, kCountedNodes * 7 / 10, kCountedNodes / 10}},
       {.sampling = Sampling::kExact, .realizations = 1024}},
      {"single", er, {easy}, {.realizations = 1}},
      {"single-p", er, fine_curve, {.realizations = 1}},
      {"single-c", er, thinning, {.realizations = 1}}};
  for (const char* plain : {"easy", "curve-32"}) {
    const std::vector varied = variations_of(*std::ranges::find(all, plain, &Workload::name));
    all.insert(all.end(), varied.begin(), varied.end());
  }
  all.push_back(*std::ranges::find(all, "curve-K20", &Workload::name));
  all.back().name += "+planes";
  all.back().method = "planes";
  return all;
}

// A kernel belongs to the stage that its name begins with. All others prune, but for those
// that put nodes in order.
std::size_t stage_of(const std::string& kernel) {
  const std::string_view name = kernel;
  for (const char* ordering : {"select", "key_by", "invert_orders", "shuffle", "Device"}) {
    if (name.starts_with(ordering)) return 0;
  }
  for (std::size_t stage = 0; stage < kStages.size(); ++stage) {
    if (name.starts_with(std::string(kStages[stage]) + "_")) return stage;
  }
  return 1;
}

void print_counts(const Workload& workload, const std::string& kernel) {
  const Counts counted = count_workload(workload, kernel);
  const double cases = static_cast<double>(workload.points.size()) * workload.job.realizations *
                       workload.graph.nodes;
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
  for (const Workload& workload : counted_workloads()) {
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
    const std::vector<std::string> wanted(argv + 1, argv + argc);
    if (wanted != std::vector<std::string>{"jobs"}) kperc::ptx::print_table(wanted);
    if (wanted.empty() || wanted.front() == "jobs") kperc::ptx::print_job_counts();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "kperc-ptx-counts: %s\n", error.what());
    return 1;
  }
}
