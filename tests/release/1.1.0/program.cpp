// Written against release 1.1.0. It must compile unchanged, and print the same, in every later one.
#include <iostream>
#include <kperc/kperc.hpp>

namespace {

void print(const char* call, const kperc::Table& table, const std::vector<std::string>& columns) {
  for (const std::string& column : columns) {
    for (const double value : table.numbers(column)) {
      std::cout << call << ',' << column << ',' << value << '\n';
    }
  }
}

kperc::Parameters lattice() {
  kperc::Parameters parameters;
  parameters.model = "triangular";
  parameters.L = {6, 10};
  parameters.open = true;
  parameters.K = {3};
  parameters.q = {0.1};
  parameters.realizations = 24;
  parameters.observer.status = [](std::string_view) {};
  return parameters;
}

kperc::Parameters file(const char* path) {
  kperc::Parameters parameters;
  parameters.graph = path;
  parameters.K = {2};
  parameters.realizations = 40;
  return parameters;
}

}  // namespace

int main() {
  std::cout.precision(15);
  std::cout << "call,column,value\n";

  kperc::Parameters attacked = lattice();
  attacked.p = {0.8};
  attacked.attack = {"random", "adaptive-degree"};
  attacked.rho = {0.9};
  attacked.rewire = true;
  print("simulate", kperc::simulate(attacked), {"nodes", "ng"});

  kperc::Parameters sizes = lattice();
  sizes.along = "p";
  sizes.fit = false;
  sizes.avalanches = "avalanches.csv";
  print("scaling", kperc::scaling(sizes), {"at", "width", "jump", "duration", "peak"});

  kperc::Parameters exposed = file("small.edges");
  exposed.p = {0.7};
  exposed.member = "";
  exposed.missing = "NA";
  exposed.skip_lines = {};
  exposed.devices = "";
  print("risk", kperc::risk(exposed), {"in_giant"});

  kperc::Parameters both = file("network.edges");
  both.more_graphs = {"small.edges"};
  print("robustness", kperc::robustness(both), {"area", "area_se"});

  kperc::Parameters protection = file("small.edges");
  protection.p = {0.7};
  protection.budgets = {1, 2};
  protection.time_limit.reset();
  print("optimize", kperc::optimize(protection), {"budget"});
}
