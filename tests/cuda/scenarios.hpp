// Jobs that reach the corners of the CUDA kernels, for the interpreter and for a real GPU alike.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "tests/kernels/backend_properties.hpp"

namespace kperc::test {

struct Scenario {
  std::string name;
  Graph graph;
  std::vector<Point> points;
  Job job;
  // What the default kernel must pass to `KPERC_TRACE` on the interpreter, under some schedule.
  std::vector<std::string> branches;

  [[nodiscard]] Job whole_job() const {
    Job whole = job;
    whole.network = network_of(graph);
    return whole;
  }
  [[nodiscard]] std::vector<Sizes> run_on(Backend& backend) const {
    return run_job(backend, points, whole_job());
  }
  [[nodiscard]] std::vector<Sizes> expected() const { return run_on(*make_reference_backend({})); }

  friend std::ostream& operator<<(std::ostream& out, const Scenario& scenario) {
    return out << scenario.name;
  }
};

const std::vector<Scenario>& scenarios();
const Scenario& scenario_named(const std::string& name);

}  // namespace kperc::test
