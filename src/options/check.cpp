#include "src/options/check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kperc/error.hpp"
#include "src/base/threads.hpp"
#include "src/options/needs.hpp"
#include "src/options/network.hpp"
#include "src/options/option.hpp"
#include "src/options/schemes.hpp"
#include "src/options/suggest.hpp"

namespace kperc {
namespace {

Grid checked_grid(const Parameters& parameters) {
  const std::vector<Need> needs = checked_needs(parameters);
  require_few_points({needs.size(), parameters.p.size(), parameters.q.size(), parameters.c.size(),
                      parameters.rho.size(), parameters.scheme.size()});
  return {.needs = needs,
          .p = checked_probabilities(parameters.p, "p", 1),
          .q = checked_probabilities(parameters.q, "q", 0),
          .p_given = !parameters.p.empty(),
          .q_given = !parameters.q.empty(),
          .mutual = parameters.mutual};
}

Sampling checked_sampling(const std::string& name) {
  if (name == "bernoulli" || name.empty()) return Sampling::kBernoulli;
  if (name == "exact") return Sampling::kExact;
  throw UsageError(fmt::format("unknown sampling '{}': use bernoulli or exact", name));
}

TheoryMethod checked_method(const std::string& name) {
  if (name == "mean-field" || name.empty()) return TheoryMethod::kMeanField;
  if (name == "message-passing") return TheoryMethod::kMessagePassing;
  throw UsageError(fmt::format("unknown method '{}': use mean-field or message-passing", name));
}

std::optional<BackendKind> checked_backend(const std::string& name) {
  if (name.empty() || name == "auto") return std::nullopt;
  for (const BackendKind kind : kBackendKinds) {
    if (name == backend_name(kind)) return kind;
  }
  throw UsageError(fmt::format("unknown backend '{}': use auto, cuda, cpu or reference", name));
}

std::vector<int> checked_devices(const std::string& list) {
  std::vector<int> devices = OptionReader<std::vector<int>>::read(list);
  std::ranges::sort(devices);
  if (const auto twice = std::ranges::adjacent_find(devices); twice != devices.end()) {
    throw UsageError(fmt::format("--device names GPU {} twice", *twice));
  }
  return devices;
}

void check_backend_options(const Parameters& parameters, Computing& computing) {
  computing.backend = checked_backend(parameters.backend);
  if (const int device = parameters.device.value_or(0); device < 0) {
    throw UsageError(fmt::format("--device counts GPUs from 0, but is {}", device));
  }
  computing.kernel = parameters.kernel;
  if (parameters.device) computing.devices = {*parameters.device};
  computing.all_devices = parameters.devices == "all";
  if (!parameters.devices.empty() && !computing.all_devices)
    computing.devices = checked_devices(parameters.devices);
  computing.verify = parameters.verify;
}

// In the table's order, so that a checkpoint does not depend on how they were typed.
Tallies checked_measures(const std::vector<std::string>& names) {
  Tallies measures = optional_tallies();
  std::vector<std::string> known;
  for (const Tally* tally : measures) known.emplace_back(tally->column);
  for (const std::string& name : names) {
    if (std::ranges::count(known, name) == 0)
      throw UsageError(fmt::format("unknown measure '{}': use {}", name, one_of(known)));
  }
  std::erase_if(measures,
                [&](const Tally* tally) { return std::ranges::count(names, tally->column) == 0; });
  return measures;
}

void check_ensemble_options(const Parameters& parameters, Settings& settings) {
  if (parameters.realizations == 0) throw UsageError("-R must be at least 1");
  if (parameters.instances == 0) throw UsageError("--instances must be at least 1");
  if (parameters.realizations > kMaxRealizations / parameters.instances) {
    throw UsageError(fmt::format("-R {} is too many: -R times --instances is at most {}",
                                 parameters.realizations, kMaxRealizations));
  }
  if (const double target = parameters.target_se.value_or(1); !(target > 0) || std::isinf(target)) {
    throw UsageError(fmt::format("--target-se must be a positive number, but is {}", target));
  }
  settings.target_se = parameters.target_se;
  settings.measures = checked_measures(parameters.measure);
  if (parameters.survivors)
    settings.survivors = checked_probabilities({*parameters.survivors}, "--survivors", 0).front();
  settings.shard = parse_shard(parameters.shard);
  if (settings.shard.count > 1 && parameters.checkpoint.empty()) {
    throw UsageError("--shard needs --checkpoint FILE, which is what 'kperc merge' joins");
  }
}

// A second reader would find it empty, and an empty list of nodes is valid.
void require_one_standard_input(const Parameters& parameters) {
  std::vector<NamedPath> readers = input_files(parameters);
  std::erase_if(readers, [](const NamedPath& input) { return input.path != "-"; });
  if (readers.size() < 2) return;
  throw UsageError(fmt::format("{} and {} cannot both read standard input", readers[0].option,
                               readers[1].option));
}

}  // namespace

Along checked_along(const std::string& name) {
  if (name == "c") return Along::kC;
  if (name == "p" || name.empty()) return Along::kP;
  throw UsageError(fmt::format("--along must be p or c, not '{}'", name));
}

std::vector<NamedPath> input_files(const Parameters& parameters) {
  std::vector<NamedPath> inputs{{"--graph", parameters.graph}, {"--degrees", parameters.degrees}};
  for (const std::string& scheme : parameters.scheme)
    inputs.push_back({"--scheme", file_of_scheme(scheme)});
  for (const std::string& attack : parameters.attack)
    inputs.push_back({"--attack", file_of_scheme(attack)});
  for (const std::string& graph : parameters.more_graphs) inputs.push_back({"--graph", graph});
  for (const std::string& file : parameters.layer_file) inputs.push_back({"--layer-file", file});
  inputs.push_back({"--reinforced", parameters.reinforced});
  inputs.push_back({"--failed", parameters.failed});
  inputs.push_back({"--node-K", parameters.node_K});
  std::erase_if(inputs, [](const NamedPath& input) { return input.path.empty(); });
  return inputs;
}

Settings checked_settings(const Request& request, Uses uses) {
  const Parameters& parameters = request.parameters;
  Settings settings{
      .instances = parameters.instances,
      .seed = parameters.seed,
      .realizations = parameters.realizations,
      .second = parameters.second,
      .samples = parameters.samples,
      .checkpoint = parameters.checkpoint,
      .computing = {.threads = parameters.threads, .max_memory = parameters.max_memory},
      .observer = parameters.observer};
  if (uses.grid) {
    settings.grid = checked_grid(parameters);
    settings.sampling = checked_sampling(parameters.sampling);
    settings.schemes = checked_schemes(parameters);
    settings.attacks = checked_attacks(parameters);
    settings.names_attacks = !parameters.attack.empty();
    settings.names_schemes = !parameters.scheme.empty();
  }
  if (uses.theory) settings.method = checked_method(parameters.method);
  if (uses.backend || uses.ensemble) check_backend_options(parameters, settings.computing);
  if (uses.backend || uses.ensemble || uses.theory) {
    require_threads(parameters.threads != 0 ? parameters.threads : default_threads());
  }
  if (uses.ensemble) check_ensemble_options(parameters, settings);
  if (!uses.network) return settings;

  settings.network = checked_network(
      parameters, uses.scans_density ? DensityOption::kOptional : DensityOption::kRequired);
  require_one_standard_input(parameters);
  read_network_files(request, settings.network);
  if (uses.grid) complete_needs(parameters, settings);
  if (uses.grid) apply_budgets(parameters, settings);
  read_scheme_files(settings.schemes, source_of(settings), settings.observer);
  read_scheme_files(settings.attacks, source_of(settings), settings.observer);
  return settings;
}

}  // namespace kperc
