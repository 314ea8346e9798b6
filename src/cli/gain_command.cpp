#include "kperc/kperc.hpp"
#include "src/cli/commands.hpp"
#include "src/figures/gain_figure.hpp"
#include "src/theory/plot_data.hpp"

namespace kperc::cli {
namespace {

Outcome run_gain(const Request& request) {
  if (request.plot.empty()) return {gain(request.parameters)};
  const GainTables tables = gain_tables(request.parameters);
  return {request.parameters.curve ? tables.curve : tables.optimum,
          [tables](const Parameters& parameters, const Table& /*table*/) {
            return gain_figure(parameters, tables);
          }};
}

}  // namespace

const Command kGainCommand{
    .id = kGain,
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
    .run = run_gain,
};

}  // namespace kperc::cli
