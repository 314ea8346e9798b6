#include "kperc/kperc.hpp"
#include "src/commands/command.hpp"
#include "src/figures/phase_figure.hpp"
#include "src/graph/model.hpp"
#include "src/io/text.hpp"
#include "src/theory/scope.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

Settings check_phase(const Request& request) {
  const Parameters& parameters = request.parameters;
  if (parameters.method == "message-passing") {
    throw UsageError("phase needs mean-field theory: a finite graph has no sharp transition");
  }
  if (!parameters.along.empty() && !is_one_of(parameters.along, "p c f"))
    throw UsageError("--along must be p, c or f, not '" + parameters.along + "'");
  const Along along = parameters.along == "f" ? Along::kF : checked_along(parameters.along);
  Request completed = request;
  if (along == Along::kF) {
    if (parameters.other_K.empty())
      throw UsageError("--along f scans the fraction of nodes that need --other-K, so give that");
    if (parameters.f.empty()) completed.parameters.f = {0};
  }
  Settings settings = checked_settings(
      completed, {.grid = true, .theory = true, .scans_density = along == Along::kC});
  require_theory(settings, true);
  const GraphModel* model = settings.network.model;
  if (along == Along::kC && (model == nullptr || model->degree_law == nullptr) &&
      parameters.rho.empty()) {
    throw UsageError(
        "--along c needs a mean degree that can vary, as in --model er, rr or static, or with "
        "--rho 1 for lost links; or use --along "
        "p");
  }
  settings.along = along;
  settings.critical = parameters.critical;
  return settings;
}

Outcome run_phase(const Request& /*request*/, const Settings& settings) {
  return {phase_table(settings), phase_figure};
}

}  // namespace

Command phase_command() {
  return {
      .name = "phase",
      .summary = "find the transitions, the phase diagram, q_t and q_c",
      .usage = "NETWORK -K VALUES --along p|c|f [OPTIONS]",
      .description =
          "Finds every continuous and hybrid transition of the mean-field theory along p, c or f, "
          "with the size of each jump. Over a range of q this is the phase diagram. A range for "
          "the "
          "scanned parameter bounds the search.",
      .examples =
          "kperc phase --model er -K 3 --along c -q 0,0.05,0.08,0.1\n"
          "kperc phase --model er -c 10 -K 3 --along p -q 0:0.06:0.0005 --plot phases.svg\n"
          "kperc phase --model er -c 10 -K 3 --other-K 2 -f 0.1:1:0.1\n"
          "kperc phase --model rr --degree 10 -K 3:6 --along p --critical",
      .takes = kNetworkOptions | kGridOptions | kNeedOptions | kMutualOption | kAttackOption |
               kInstancesOption | kThreadsOption | kTableOptions | kPlotOption,
      .tolerates = kRealizationsOption,
      .own_options = {{"along", "p|c|f", "the parameter to scan for transitions",
                       into<&Parameters::along>()},
                      {"critical", "", "give q_t and q_c, between which there are two transitions",
                       into<&Parameters::critical>()},
                      {"method", "mean-field", "the only theory that has sharp transitions",
                       into<&Parameters::method>()}},
      .check = check_phase,
      .run = run_phase,
      .idle = idle_in_theory,
  };
}

Table phase(const Parameters& parameters) { return table_of("phase", {parameters}); }

}  // namespace kperc
