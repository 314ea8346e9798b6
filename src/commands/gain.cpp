#include <fmt/format.h>

#include <cmath>

#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/gain_figure.hpp"
#include "src/gain/gain.hpp"
#include "src/theory/scope.hpp"

namespace kperc {
namespace {

GainSettings checked_costs(const Parameters& parameters) {
  for (const double alpha : parameters.alpha) {
    if (!std::isfinite(alpha) || alpha <= 0) {
      throw UsageError(fmt::format("--alpha must be a positive number, not {}", alpha));
    }
  }
  for (const double w : parameters.w) {
    if (std::isnan(w) || w < 0) throw UsageError(fmt::format("-w must be 0 or more, not {}", w));
  }
  if (std::isnan(parameters.q_max) || parameters.q_max <= 0 || parameters.q_max > 1) {
    throw UsageError(fmt::format("--q-max must be in (0, 1], but is {}", parameters.q_max));
  }
  return {parameters.alpha.empty() ? std::vector{1.0} : parameters.alpha, parameters.w,
          parameters.q_max, parameters.simulate, parameters.curve};
}

void check_way_to_benefits(const Parameters& parameters) {
  if (parameters.simulate) {
    if (parameters.method == "mean-field" || parameters.method.empty()) return;
    throw UsageError(fmt::format("--simulate uses no theory, so it cannot go with --method {}",
                                 parameters.method));
  }
  const auto refuse = [](std::string_view option, bool given) {
    if (given) throw UsageError(fmt::format("{} needs --simulate", option));
  };
  refuse("--checkpoint", !parameters.checkpoint.empty());
  refuse("--samples", !parameters.samples.empty());
  refuse("--shard", !parameters.shard.empty());
  refuse("--target-se", parameters.target_se.has_value());
}

std::string_view idle_in_gain(const Option& option, const Request& request,
                              const Settings& settings) {
  if (settings.gain.simulate) return option.name == "method" ? "with --simulate" : "";
  constexpr unsigned kSimulating =
      kSamplingOption | kRealizationsOption | kBackendOptions | kVerifyOption;
  return (option.set & kSimulating) != 0 ? "without --simulate"
                                         : idle_in_theory(option, request, settings);
}

Settings check_gain(const Request& request) {
  const Parameters& parameters = request.parameters;
  const GainSettings costs = checked_costs(parameters);
  const std::size_t curve_rows = parameters.q.empty() ? kGainSteps + 1 : parameters.q.size();
  require_few_points({parameters.K.size(), parameters.other_K.size(), parameters.f.size(),
                      parameters.share.size(), parameters.in_K.size(), parameters.out_K.size(),
                      parameters.p.size(), parameters.c.size(), parameters.rho.size(),
                      parameters.scheme.size(), parameters.nodes.size(), parameters.alpha.size(),
                      parameters.w.size(), parameters.curve ? curve_rows : 1});
  check_way_to_benefits(parameters);
  Settings settings = checked_settings(
      request, {.grid = true, .theory = !costs.simulate, .ensemble = costs.simulate});
  if (!costs.simulate) require_theory(settings, false);
  settings.gain = costs;
  return settings;
}

Outcome run_gain(const Request& request, const Settings& settings) {
  if (request.plot.empty() && !settings.gain.simulate) {
    return {gain_table(settings), [](const Settings& plotted, const Table& /*table*/) {
              return gain_figure(plotted, gain_tables(plotted));
            }};
  }
  if (request.plot.empty() && !request.wants_table) return {gain_table(settings)};
  const GainTables tables = gain_tables(settings);
  return {settings.gain.curve ? tables.curve : tables.optimum,
          [tables](const Settings& plotted, const Table& /*table*/) {
            return gain_figure(plotted, tables);
          }};
}

}  // namespace

Command gain_command() {
  return {
      .name = "gain",
      .summary = "weigh the benefit of reinforcement against its cost",
      .usage = "NETWORK -K VALUES --alpha A -w W [OPTIONS]",
      .description =
          "Maximises the gain ng(q) - ng(0) - w q^alpha over q. Below the weight w_b it pays to "
          "reinforce as much as possible, and above w_c nothing; inf means that there is no such "
          "weight.",
      .examples =
          "kperc gain --model er -c 10 -K 3 -p 0.7 --alpha 1.5 -w 0.2,0.3 --plot gain.svg\n"
          "kperc gain --graph network.edges -K 4 -p 0.7 -w 0.4 --simulate --curve \\\n"
          "      --scheme random,degree",
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kMutualOption | kSchemeOptions |
               kAttackOption | kMethodOption | kEnsembleOptions | kTargetOption | kTableOptions |
               kPlotOption,
      .own_options =
          {{"alpha", "VALUES", "the exponent of the cost w q^alpha (default 1)",
            into<&Parameters::alpha>()},
           {"w", "VALUES", "the weight of the cost; without it, only w_b and w_c",
            into<&Parameters::w>()},
           {"q-max", "Q", "the largest affordable q (default 1)", into<&Parameters::q_max>()},
           {"simulate", "", "use paired realizations, not theory", into<&Parameters::simulate>()},
           {"curve", "", "give the whole curve, not its optimum", into<&Parameters::curve>()}},
      .check = check_gain,
      .run = run_gain,
      .on_all_ranks = [](const Request& request) { return request.parameters.simulate; },
      .idle = idle_in_gain,
  };
}

Table gain(const Parameters& parameters) { return table_of("gain", {parameters}); }

}  // namespace kperc
