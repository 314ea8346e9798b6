#include "kperc/error.hpp"
#include "src/cli/commands.hpp"
#include "src/cli/options.hpp"
#include "src/cli/pipes.hpp"
#include "src/compute/backend_choice.hpp"
#include "src/reproduce/reproduce.hpp"

namespace kperc::cli {
namespace {

Outcome run_reproduce(const Request& request) {
  Reproduction reproduction{.folder = request.output,
                            .figures = request.figures,
                            .quick = request.quick,
                            .seed = std::to_string(request.parameters.seed),
                            .observer = request.parameters.observer};
  Parameters given = request.parameters;
  const std::string graph = keep_piped_network(given).graph;
  if (!graph.empty()) reproduction.network.emplace_back("graph", graph);
  for (const auto& [name, value] : request.options) {
    if (name != "graph-format" && name != "columns") continue;
    if (graph.empty()) throw UsageError(dashed_name(name) + " needs --graph");
    reproduction.network.emplace_back(name, value);
  }
  // How to compute changes no number, so it is left out of the commands that the page shows.
  reproduction.parse = [&](const Invocation& invocation) {
    OptionValues options = invocation.options;
    for (const auto& option : request.options) {
      if (find_option(kReproduceCommand, option.first).group == Group::kComputing)
        options.push_back(option);
    }
    return parameters_from(invocation.command, options);
  };
  choose_backend(request.parameters);
  reproduce(reproduction);
  return {};
}

}  // namespace

const Command kReproduceCommand{
    .id = kReproduce,
    .name = "reproduce",
    .summary = "rebuild the figures of the paper",
    .usage = "-o DIR [--graph FILE] [OPTIONS]",
    .description =
        "Rebuilds every data figure of Ma, Hu and Zhao, arXiv:2205.15506, with its data as CSV and "
        "a report, index.html, that sets the paper's numbers beside the computed ones. --graph is "
        "the paper's protein network; without it those panels are skipped.",
    .examples =
        "kperc reproduce -o paper --quick\n"
        "kperc reproduce -o paper --graph ppi.edges\n"
        "kperc reproduce -o paper --figure phase-diagrams",
    .run = run_reproduce,
};

}  // namespace kperc::cli
