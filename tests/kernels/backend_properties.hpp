// What every backend must do. Compile backend_properties.cpp into a test program and instantiate
// `BackendProperties` with the backends to check.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <memory>
#include <ostream>
#include <string>
#include <vector>

#include "kernels/backend.hpp"
#include "kernels/model/curves.hpp"

namespace kperc::test {

struct BackendCase {
  // Letters, digits and underscores.
  std::string name;
  // Returns null to skip the tests, as where there is no GPU.
  std::function<std::unique_ptr<Backend>()> make;

  friend std::ostream& operator<<(std::ostream& out, const BackendCase& backend) {
    return out << backend.name;
  }
};

class BackendProperties : public ::testing::TestWithParam<BackendCase> {
 protected:
  void SetUp() override;

  // Expects the reference's sizes at each of `points`.
  void expect_reference(const Graph& graph, const std::vector<Point>& points, Job job);

  std::unique_ptr<Backend> backend_;
};

Point point_at(std::uint32_t k, double p, double q);

// Links come in a shuffled order.
Graph random_graph(NodeId nodes, double mean_degree, std::uint64_t seed);
Graph star_graph(NodeId leaves);
Graph path_graph(NodeId nodes);
Graph lattice_graph(NodeId side);
Graph complete_graph(NodeId nodes);
Graph side_by_side(Graph left, const Graph& right);

Instances network_of(const Graph& graph);

// Makes the backend prepare the job's graph, so that what follows is the work of the job alone.
void prepare_graph(Backend& backend, const Job& job);

std::vector<Sizes> run_job(Backend& backend, const std::vector<Point>& points, Job job);

// Names the first point and realization at which `sizes` differs from the reference's.
::testing::AssertionResult matches_reference(const Graph& graph, const std::vector<Point>& points,
                                             Job job, const std::vector<Sizes>& sizes);

}  // namespace kperc::test
