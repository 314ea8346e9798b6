#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kernels/model/job.hpp"
#include "src/base/graph.hpp"
#include "src/bench/bench.hpp"

namespace kperc {

struct Workload {
  std::string name;
  std::shared_ptr<const Graph> graph;
  std::vector<Point> points;
};

// The points of -K, -p and -q as one workload, or without -p and -q the standard workloads.
std::vector<Workload> bench_workloads(const Settings& settings, const BenchOptions& options);

}  // namespace kperc
