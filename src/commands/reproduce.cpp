#include "src/reproduce/reproduce.hpp"
#include "kperc/error.hpp"
#include "src/commands/command.hpp"
#include "src/commands/lookup.hpp"
#include "src/compute/backend_choice.hpp"

namespace kperc {
namespace {

Settings check_reproduce(const Request& request) {
  return checked_settings(request, {.network = false, .backend = true});
}

std::string_view idle_in_reproduce(const Option& option, const Request& request,
                                   const Settings& /*settings*/) {
  const auto is_theory = [](const std::string& name) {
    return name == "fixed-points" || name == "phase-diagrams";
  };
  const bool simulates =
      !std::ranges::all_of(request.value_or("figure", std::vector<std::string>{""}), is_theory);
  const bool for_simulation =
      (option.group == OptionGroup::kComputing && option.name != "threads") ||
      option.name == "seed";
  return for_simulation && !simulates ? "on figures of theory alone" : "";
}

OptionValues network_options_of(const Request& request) {
  OptionValues options;
  if (!request.parameters.graph.empty()) options.emplace_back("graph", request.parameters.graph);
  for (const auto& [name, value] : request.options) {
    if (name == "graph" ||
        find_option(find_command("reproduce"), name).group != OptionGroup::kNetwork)
      continue;
    if (options.empty()) throw UsageError(dashed_name(name) + " needs --graph");
    options.emplace_back(name, value);
  }
  return options;
}

Outcome run_reproduce(const Request& request, const Settings& settings) {
  Reproduction reproduction{.folder = request.output,
                            .figures = request.value_or("figure", std::vector<std::string>()),
                            .quick = request.value_or("quick", false),
                            .network = network_options_of(request),
                            .seed = std::to_string(settings.seed),
                            .observer = settings.observer};
  // Read once, since it may come through a pipe.
  std::shared_ptr<const Network> protein;
  reproduction.parse = [&](const Invocation& invocation) {
    const Command& command = find_command(invocation.command);
    Request panel = make_request(command, invocation.options);
    panel.loaded = protein;
    ParsedCommand parsed{command.check(panel), [&command, panel](const Settings& observed) {
                           return command.run(panel, observed).table.value_or(Table{});
                         }};
    // How to compute changes no number, so it is left out of the commands that the page shows.
    parsed.settings.computing = settings.computing;
    if (parsed.settings.network.loaded) protein = parsed.settings.network.loaded;
    return parsed;
  };
  choose_backend(settings.computing, settings.observer);
  reproduce(reproduction);
  return {};
}

}  // namespace

Command reproduce_command() {
  return {
      .name = "reproduce",
      .summary = "rebuild the figures of the paper",
      .usage = "-o DIR [--graph FILE] [OPTIONS]",
      .description =
          "Rebuilds every data figure of Ma, Hu and Zhao, arXiv:2205.15506, with its data as CSV "
          "and "
          "a report, index.html, that sets the paper's numbers beside the computed ones. --graph "
          "is "
          "the paper's protein network; without it those panels are skipped.",
      .examples =
          "kperc reproduce -o paper --quick\n"
          "kperc reproduce -o paper --graph ppi.edges\n"
          "kperc reproduce -o paper --figure phase-diagrams",
      .takes = kNetworkFileOptions | kBackendOptions | kThreadsOption | kVerifyOption,
      .own_options = {{"figure",
                       "er|fixed-points|phase-diagrams|regular|scale-free|protein|gain-sublinear|"
                       "gain-linear|gain-superlinear|heterogeneous",
                       "build only these figures (a list)", kept_as<std::vector<std::string>>()},
                      {"quick", "", "use small graphs", kept_as<bool>()},
                      {.name = "output",
                       .value = "DIR",
                       .help = "the folder to write to",
                       .binding = into<&Request::output>(),
                       .group = OptionGroup::kOutput,
                       .letter = "o"}},
      .check = check_reproduce,
      .run = run_reproduce,
      .idle = idle_in_reproduce,
  };
}

}  // namespace kperc
