// Written against release 1.0.0. It must compile unchanged, and print the same, in every later one.
#include <atomic>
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

kperc::Parameters random_graph() {
  kperc::Parameters parameters;
  parameters.model = "er";
  parameters.nodes = {800};
  parameters.c = {8};
  parameters.K = {3};
  parameters.p = {0.4, 0.8};
  parameters.q = {0.1};
  parameters.realizations = 48;
  parameters.seed = 9;
  parameters.backend = "cpu";
  parameters.threads = 1;
  return parameters;
}

kperc::Parameters ring_with_chords() {
  auto edges = std::make_shared<kperc::EdgeList>();
  for (std::int64_t node = 0; node < 40; ++node) {
    edges->links.emplace_back(node, (node + 1) % 40);
    edges->links.emplace_back(node, (node * 7 + 3) % 40);
  }
  kperc::Parameters parameters;
  parameters.edges = edges;
  parameters.K = {2};
  parameters.p = {0.8};
  return parameters;
}

}  // namespace

int main() {
  std::cout.precision(15);
  std::cout << "call,column,value\n";

  kperc::Parameters run = random_graph();
  const std::atomic<bool> stop = false;
  run.observer = {.note = [](std::string_view) {}, .progress = [](double) {}, .stop = &stop};
  run.device = 0;
  run.second = true;
  run.sampling = "exact";
  print("simulate", kperc::simulate(run), {"p", "n", "ng", "ng_se", "ng2"});
  print("theory", kperc::theory(random_graph()), {"x", "ng"});
  print("compare", kperc::compare(random_graph()), {"ng", "ng_theory"});

  kperc::Parameters scan = random_graph();
  scan.p.clear();
  scan.q = {0.02};
  scan.along = "p";
  print("phase", kperc::phase(scan), {"at"});

  kperc::Parameters cost = random_graph();
  cost.q.clear();
  cost.alpha = {1.5};
  cost.w = {0.3};
  cost.q_max = 0.9;
  print("gain", kperc::gain(cost), {"w_c"});

  kperc::Parameters ring = ring_with_chords();
  print("in memory", kperc::simulate(ring), {"n", "ng"});
  ring.budget = 3;
  const kperc::Table chosen = kperc::optimize(ring);
  std::cout << "optimize," << chosen.columns[chosen.index_of("node")] << ',' << chosen.rows.size()
            << '\n';

  try {
    ring.K.clear();
    kperc::simulate(ring);
  } catch (const kperc::UsageError&) {
    std::cout << "refusal,K,1\n";
  }
}
