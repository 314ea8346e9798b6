#include <fmt/format.h>

#include <limits>

#include "kperc/error.hpp"
#include "src/bench/bench.hpp"
#include "src/bench/report.hpp"
#include "src/commands/command.hpp"
#include "src/commands/lookup.hpp"
#include "src/figures/bench_figure.hpp"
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
  options.earlier = request.value_or("baseline", std::string());
  if (!parameters.nodes.empty()) options.most_nodes = parameters.nodes[0];
  if (!options.full || !options.standard || !parameters.p.empty() || !parameters.q.empty())
    return options;
  options.run_command = [&parameters](const Invocation& invocation, const Computing& computing) {
    const Command& command = find_command(invocation.command);
    Request whole = make_request(command, invocation.options);
    whole.parameters.seed = parameters.seed;
    whole.parameters.observer.stop = parameters.observer.stop;
    Settings settings = command.check(whole);
    settings.computing = computing;
    return command.run(whole, settings).table.value_or(Table{});
  };
  return options;
}

std::string_view nothing_to_enlarge(const Request& request, const Settings& settings) {
  const bool sized = names_a_graph(request.parameters) || !request.parameters.nodes.empty();
  return sized && (settings.grid.p_given || settings.grid.q_given)
             ? "on a network and points of your own"
             : "";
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
  Outcome outcome{.table = bench(settings, bench_options(request)),
                  .figure = bench_figure,
                  .brief = brief_bench_table};
  const auto& [name, value] = outcome.table->metadata.back();
  if (name == "summary") outcome.closing = std::get<std::string>(value);
  return outcome;
}

}  // namespace

Command bench_command() {
  return {
      .name = "bench",
      .summary = "time every backend and kernel",
      .usage = "[NETWORK -K VALUES] [OPTIONS]",
      .description =
          "Times every available backend and pruning kernel on standard workloads, or on your "
          "network, and verifies each against the reference. --backend and --kernel A,B narrow the "
          "rows. speedup is against the plain loop if it has a row, else the CPU beside a GPU, "
          "else the first kernel. "
          "Without -R, a run is long enough to keep the hardware busy.",
      .examples =
          "kperc bench\n"
          "kperc bench --kernel frontier,scan --plot kernels.svg\n"
          "kperc bench --graph network.edges -K 4 -p 0.7 -q 0.1 --backend cpu --threads 1",
      .takes = kNetworkOptions | kGridOptions | kSimulationOptions | kSecondOption | kVerifyOption |
               kTableOptions | kPlotOption,
      .own_options = {{"repeats", "N", "timed runs for each row (default 5)",
                       kept_as<decltype(BenchOptions::repeats)>()},
                      idle_when(nothing_to_enlarge,
                                {"full", "",
                                 "standard workloads of 10^5 and 10^6 nodes, not 10^4; with a GPU, "
                                 "also whole commands and a summary",
                                 kept_as<bool>()}),
                      {"baseline", "FILE",
                       "add the ratio of each speed to that in an earlier run's JSON",
                       kept_as<std::string>()}},
      .check = check_bench,
      .run = run_bench,
  };
}

}  // namespace kperc
