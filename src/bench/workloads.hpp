#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kernels/job.hpp"
#include "kperc/parameters.hpp"
#include "src/base/graph.hpp"

namespace kperc {

struct Workload {
  std::string name;
  std::shared_ptr<const Graph> graph;
  std::vector<Point> points;
};

// The graph is the one that `parameters` names, or else Erdős–Rényi with c = 10. The points are
// those of -K, -p and -q as one workload, or else the standard workloads.
std::vector<Workload> bench_workloads(const Parameters& parameters, bool full);

}  // namespace kperc
