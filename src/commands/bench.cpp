#include <fmt/format.h>

#include <limits>

#include "kperc/error.hpp"
#include "src/bench/bench.hpp"
#include "src/commands/command.hpp"
#include "src/options/network.hpp"

namespace kperc {
namespace {

BenchOptions bench_options(const Request& request) {
  const Parameters& parameters = request.parameters;
  BenchOptions options;
  options.repeats = request.value_or("repeats", options.repeats);
  options.full = request.value_or("full", false);
  if (request.has("realizations")) options.realizations = parameters.realizations;
  options.standard = !names_a_graph(parameters) && parameters.K.empty();
  options.large = options.full && !names_a_graph(parameters) && parameters.nodes.empty();
  return options;
}

Settings check_bench(const Request& request) {
  constexpr std::uint64_t kMost = std::numeric_limits<std::uint32_t>::max();
  const BenchOptions options = bench_options(request);
  if (options.repeats == 0) throw UsageError("--repeats must be at least 1");
  if (options.realizations == 0U || options.realizations > kMost) {
    throw UsageError(fmt::format("-R must be between 1 and {} in bench", kMost));
  }
  require_one_graph(request.parameters, "bench");
  Request completed = request;
  Parameters& chosen = completed.parameters;
  if (chosen.K.empty()) chosen.K = {3};
  if (!names_a_graph(chosen)) {
    chosen.model = "er";
    chosen.c = {10};
    if (chosen.nodes.empty()) chosen.nodes = {options.full ? 100'000U : 10'000U};
  }
  return checked_settings(completed, {.grid = true, .backend = true});
}

Outcome run_bench(const Request& request, const Settings& settings) {
  return {bench(settings, bench_options(request))};
}

}  // namespace

Command bench_command() {
  return {
      .name = "bench",
      .summary = "time every backend and kernel",
      .usage = "[NETWORK -K VALUES] [OPTIONS]",
      .description =
          "Times every available backend and pruning kernel on standard workloads, or on your "
          "network, and verifies each against the reference. --backend and --kernel narrow the "
          "rows; "
          "without -R, a run is long enough to keep the hardware busy.",
      .examples =
          "kperc bench\n"
          "kperc bench --graph network.edges -K 4 -p 0.7 -q 0.1 --backend cpu --threads 1",
      .takes = kNetworkOptions | kGridOptions | kSimulationOptions | kSecondOption | kVerifyOption |
               kTableOptions,
      .own_options = {{"repeats", "N", "timed runs for each row (default 5)",
                       kept_as<decltype(BenchOptions::repeats)>()},
                      {"full", "", "standard workloads of 10^5 and 10^6 nodes, not 10^4",
                       kept_as<bool>()}},
      .check = check_bench,
      .run = run_bench,
  };
}

}  // namespace kperc
