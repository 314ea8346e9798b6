#include "src/bench/bench.hpp"
#include "src/cli/commands.hpp"

namespace kperc::cli {
namespace {

Outcome run_bench(const Request& request) {
  BenchOptions options = request.bench;
  for (const auto& [name, value] : request.options) {
    if (name == "realizations") options.realizations = request.parameters.realizations;
  }
  return {bench(request.parameters, options)};
}

}  // namespace

const Command kBenchCommand{
    .id = kBench,
    .name = "bench",
    .summary = "time every backend and kernel",
    .usage = "[NETWORK -K VALUES] [OPTIONS]",
    .description =
        "Times every available backend and pruning kernel on standard workloads, or on your "
        "network, and verifies each against the reference. --backend and --kernel narrow the rows; "
        "without -R, a run is long enough to keep the hardware busy.",
    .examples =
        "kperc bench\n"
        "kperc bench --graph network.edges -K 4 -p 0.7 -q 0.1 --backend cpu --threads 1",
    .run = run_bench,
};

}  // namespace kperc::cli
