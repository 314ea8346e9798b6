#include "tests/cuda/job_counts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <vector>

#include "kernels/backend.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/order.hpp"
#include "src/graph/schemes.hpp"

namespace kperc::ptx {
namespace {

struct CountedJob {
  std::string_view name;
  std::vector<Point> points;
  Job job;
  int multiprocessors = 2;
};

// With c = 10.
Instances er_instances(NodeId nodes, std::uint32_t count) {
  const std::uint64_t links = 5 * std::uint64_t{nodes};
  return {count, nodes, links,
          [=](std::uint32_t instance) {
            return std::make_shared<const Graph>(erdos_renyi(nodes, links, {1, instance}));
          },
          PairModel{links}};
}

std::vector<CountedJob> counted_jobs() {
  static const Scheme kDegree = scheme_by(kDegreeOrder);
  static const Scheme kCoreness = scheme_by(kCorenessOrder);
  static const std::vector<AliasColumn> kColumns = static_columns(2000, 2.5);
  const Point easy{3, threshold_of(0.7), threshold_of(0.1)};
  const Point attacked{3, 1400, easy.reinforced};
  const Measures scaling{.descent = Axis::kSpared};
  const Instances small = er_instances(200, 64);
  const Instances one = er_instances(2000, 1);

  Instances varying = small;
  varying.pairs.reset();
  varying.own_links = [](std::uint32_t instance) {
    return std::vector<std::uint64_t>{900 - instance};
  };
  Instances weighted = one;
  weighted.pairs->columns = kColumns;
  weighted.graph = [](std::uint32_t instance) {
    return std::make_shared<const Graph>(weighted_pairs(kColumns, 10000, {1, instance}));
  };
  Instances thinned{16, 2000, 10000};
  thinned.thinning = {one.graph(0), 6000};
  thinned.graph = [whole = thinned.thinning->whole](std::uint32_t instance) {
    Graph graph = *whole;
    dilute(graph, 6000, {1, instance}, nullptr, Purpose::kLinkFailure);
    return std::make_shared<const Graph>(std::move(graph));
  };

  return {{"scaling", {easy}, {.network = small, .realizations = 1, .measures = scaling}},
          {"scaling-scheme",
           {{.k = 3, .reinforced = 20}},
           {.network = small,
            .scheme = scheme_order(kDegree, {}, {}),
            .realizations = 1,
            .measures = scaling}},
          {"scaling-attack",
           {easy},
           {.network = small,
            .attack = attack_order(kDegree, {}, {}),
            .realizations = 1,
            .measures = scaling}},
          {"scaling-rho",
           {{.k = 3, .links = 0}},
           {.network = varying, .realizations = 1, .measures = scaling}},
          {"one-sample",
           {{.k = 3, .reinforced = threshold_of(0.02)}},
           {.network = er_instances(20000, 1), .realizations = 1, .measures = scaling},
           16},
          {"random", {easy}, {.network = one, .realizations = 1024}},
          {"attack-degree",
           {attacked},
           {.network = one, .attack = attack_order(kDegree, {}, {}), .realizations = 1024}},
          {"attack-coreness",
           {attacked},
           {.network = one, .attack = attack_order(kCoreness, {}, {}), .realizations = 1024}},
          {"one-er", {easy}, {.network = one, .realizations = 1}},
          {"one-static", {easy}, {.network = weighted, .realizations = 1}},
          {"fresh-er", {easy}, {.network = er_instances(2000, 16), .realizations = 1}},
          {"thinned", {easy}, {.network = thinned, .realizations = 1}}};
}

}  // namespace

JobCounts count_job(std::string_view name) {
  const std::vector<CountedJob> jobs = counted_jobs();
  CountedJob counted = *std::ranges::find(jobs, name, &CountedJob::name);
  Job& job = counted.job;
  job.points = counted.points;
  reset({.multiprocessors = counted.multiprocessors});
  Results found;
  Results expected;
  JobCounts result{make_cuda_backend({})->run(job, found), counts(), 0,
                   static_cast<double>(job.network.nodes) * job.network.count};
  make_cpu_backend({})->run(job, expected);
  if (found != expected) throw Error(fmt::format("{} differs from the CPU backend", name));
  for (const auto& [kernel, work] : result.counts.kernels)
    result.instructions += static_cast<double>(work.instructions);
  return result;
}

void print_job_counts() {
  fmt::print(
      "\n| job | method | launches | waits | bytes over the bus | instructions a node | in full "
      "grids |\n|---|---|---|---|---|---|---|\n");
  for (const CountedJob& job : counted_jobs()) {
    const auto [method, counted, instructions, nodes] = count_job(job.name);
    fmt::print("| {} | {} | {} | {} | {} | {:.0f} | {:.1f}% |\n", job.name, method,
               counted.launches, counted.host_waits, counted.bus_bytes, instructions / nodes,
               100 * static_cast<double>(counted.full_grid_instructions) / instructions);
    std::fflush(stdout);
  }
}

}  // namespace kperc::ptx
