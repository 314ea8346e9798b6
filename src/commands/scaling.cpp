#include "src/commands/scaling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>

#include "kperc/kperc.hpp"
#include "src/base/observer.hpp"
#include "src/commands/command.hpp"
#include "src/commands/size_figures.hpp"
#include "src/figures/scaling_figure.hpp"
#include "src/graph/model.hpp"
#include "src/measures/avalanche_table.hpp"
#include "src/measures/scaling.hpp"
#include "src/options/schemes.hpp"
#include "src/run/ensemble.hpp"

namespace kperc {
namespace {

// Links go from the last, so they must be in a random order and start well above the transition.
void prepare_links(Parameters& parameters) {
  if (!parameters.share.empty()) {
    throw UsageError(
        "--share goes only with --along p: a node that loses a link may need less, so the core "
        "need not shrink along c");
  }
  if (parameters.c.size() > 1 || parameters.rho.size() > 1) {
    throw UsageError("--along c starts from one density, so -c and --rho take one value");
  }
  const auto models = graph_models();
  const auto model = std::ranges::find(models, parameters.model, &GraphModel::name);
  if (model == models.end() || !takes_option(**model, "-c")) {
    if (parameters.rho.empty()) parameters.rho = {1};
    return;
  }
  if (parameters.rewire && parameters.rho.empty()) parameters.rho = {1};
  if (!parameters.c.empty()) return;
  std::uint32_t most = 0;
  for (const auto* ks : {&parameters.K, &parameters.other_K, &parameters.layer_K, &parameters.in_K,
                         &parameters.out_K}) {
    for (const std::uint32_t k : *ks) most = std::max(most, k);
  }
  const double p = parameters.p.empty() ? 1 : std::max(std::ranges::min(parameters.p), 0.05);
  parameters.c = {(2.0 * most + 4) / p};
  note(parameters.observer,
       fmt::format("links are removed from c = {:g} down; -c starts elsewhere", parameters.c[0]));
}

// Unless both --instances and -R are given, every sample is an instance of its own. So is every
// sample of a lattice or of several networks, whose instances are all alike.
void divide_samples(const Request& request, Settings& settings) {
  const bool has_instances = request.has("instances") || settings.instances > 1;
  if (has_instances && !request.has("realizations") &&
      settings.realizations == Parameters().realizations)
    settings.realizations = 1;
  const NetworkSpec& network = settings.network;
  const bool folds =
      is_random(network) ? !has_instances : network.model != nullptr || !network.further.empty();
  const std::uint64_t instances = settings.instances * (folds ? settings.realizations : 1);
  if (instances > std::numeric_limits<std::uint32_t>::max() / settings.network.sizes.size()) {
    throw UsageError("the instances of all sizes together must be fewer than 2^32");
  }
  settings.instances = static_cast<std::uint32_t>(instances);
  if (folds) settings.realizations = 1;
}

// Each further --graph is read as the first was, and becomes another size.
void add_networks(const Request& request, Settings& settings) {
  NetworkSpec& spec = settings.network;
  for (const std::string& path : request.parameters.more_graphs) {
    Request other = request;
    other.parameters.graph = path;
    other.parameters.more_graphs.clear();
    const NetworkSpec found = checked_settings(other, {.grid = true}).network;
    if (std::ranges::count(spec.sizes, found.sizes.front()) > 0) {
      throw Error(fmt::format("{} has {} nodes, as an earlier --graph has, but each is one size",
                              path, found.sizes.front()));
    }
    if (found.layer_names != spec.layer_names)
      throw Error(fmt::format("{} has other layers than {}", path, request.parameters.graph));
    spec.sizes.push_back(found.sizes.front());
    spec.further.push_back(found.loaded);
    spec.path += ", " + path;
  }
}

// Takes --instances out of the request, since one network alone would refuse it.
Settings settings_of_networks(Request request) {
  Parameters& parameters = request.parameters;
  for (const NamedPath& input : input_files(parameters)) {
    if (input.option == "--graph") continue;
    throw UsageError(fmt::format("{} {} names one network's nodes, so it goes with one --graph",
                                 input.option, input.path));
  }
  if (!parameters.nodes.empty())
    throw UsageError("-N and several --graph files each give the sizes; give only one");
  const std::uint32_t instances = parameters.instances;
  parameters.instances = std::min(instances, 1U);
  Settings settings = checked_settings(request, {.grid = true, .ensemble = true});
  settings.instances = instances;
  add_networks(request, settings);
  return settings;
}

Settings check_scaling(const Request& request) {
  Request completed = request;
  Parameters& parameters = completed.parameters;
  const Along along = checked_along(parameters.along);
  if (along == Along::kC) prepare_links(parameters);
  if (along == Along::kP && !parameters.p.empty())
    throw UsageError("scaling lowers p one node at a time, so -p goes only with --along c");
  if (parameters.target_se) throw UsageError("scaling takes no --target-se");
  Settings settings = parameters.more_graphs.empty()
                          ? checked_settings(completed, {.grid = true, .ensemble = true})
                          : settings_of_networks(completed);
  settings.along = along;
  if (along == Along::kP) require_whole_rankings(settings, "scaling");
  divide_samples(request, settings);
  const std::set distinct(settings.network.sizes.begin(), settings.network.sizes.end());
  if (parameters.fit &&
      (distinct.size() < kFewestFittedSizes || settings.instances < kFewestFittedInstances)) {
    throw UsageError(
        fmt::format("--fit needs at least {} sizes, as in -N 1000,4000,16000 or as many --graph "
                    "files, and {} instances",
                    kFewestFittedSizes, kFewestFittedInstances));
  }
  return settings;
}

Outcome run_scaling(const Request& request, const Settings& settings) {
  const Parameters& parameters = request.parameters;
  AvalancheFile avalanches(parameters.avalanches);
  Goal goal{jump_tallies()};
  if (!parameters.avalanches.empty()) goal.counters = {&kDropCounter};
  const EnsembleResult result = run_ensemble(settings, {goal});
  if (!result.totals) return {};
  avalanches.write(result, settings);
  if (parameters.fit && !settings.network.further.empty()) {
    note(settings.observer,
         "each size is one network, so the errors leave out how networks of a size differ");
  }
  Outcome outcome = scaling_outcome(result, parameters.fit, settings.observer);
  outcome.figure = with_avalanches(outcome.figure, request, result);
  return outcome;
}

}  // namespace

Outcome scaling_outcome(const EnsembleResult& result, bool fitted, const Observer& observer) {
  const Table sizes = scaling_table(result);
  const std::vector<ScalingFit> fits = fit_points(*result.totals);
  return {fitted ? fit_table(result, fits, observer) : sizes,
          [=](const Settings& plotted, const Table& /*table*/) {
            return scaling_figure(plotted, sizes, fits);
          }};
}

Command scaling_command() {
  return {
      .name = "scaling",
      .summary = "locate a transition and measure its exponents",
      .usage = "NETWORK -N SIZES -K VALUES [OPTIONS]",
      .description =
          "Lowers p one node at a time, or removes one link at a time, and finds in each sample "
          "the largest drop of the giant component and the peak of the second-largest. Every "
          "sample has a fresh graph, unless both --instances and -R are given. --fit extrapolates "
          "to infinite size. Several --graph files may stand for the sizes.",
      .examples =
          "kperc scaling --model er -c 10 -K 3 -N 1000,4000,16000 --plot scaling.svg\n"
          "kperc scaling --model square -K 0 -L 16,32,64,128 --instances 2000 --fit",
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kSchemeOptions | kAttackOption |
               kEnsembleOptions | kShardOption | kTableOptions | kPlotOption,
      .own_options = {{"along", "p|c", "remove nodes (default) or links",
                       into<&Parameters::along>()},
                      {"fit", "", "give the transition at infinite size, not a row for each size",
                       into<&Parameters::fit>()},
                      {"avalanches", "FILE",
                       "write how often the core drops by each number of nodes, as CSV",
                       into<&Parameters::avalanches>()}},
      .takes_several_graphs = true,
      .check = check_scaling,
      .run = run_scaling,
      .on_all_ranks = always,
      .idle = idle_in_descents,
  };
}

Table scaling(const Parameters& parameters) { return table_of("scaling", {parameters}); }

}  // namespace kperc
