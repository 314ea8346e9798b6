#include "kperc/kperc.hpp"
#include "src/cli/commands.hpp"
#include "src/figures/curve_figure.hpp"

namespace kperc::cli {
namespace {

Outcome run_theory(const Request& request) { return {theory(request.parameters), curve_figure}; }

}  // namespace

const Command kTheoryCommand{
    .id = kTheory,
    .name = "theory",
    .summary = "solve the mean-field or message-passing equations",
    .usage = "NETWORK -K VALUES [OPTIONS]",
    .description =
        "Solves for x and xg, the probabilities that a link leads into the core and into its giant "
        "component, and for the fractions n and ng of nodes in each.",
    .examples =
        "kperc theory --model er -c 10 -K 3 -p 0:1:0.001 -q 0,0.02,0.05 --plot er.pdf\n"
        "kperc theory --model static --gamma 3 -c 1:10:0.1 -K 3 -q 0.1\n"
        "kperc theory --graph network.edges -K 4 -p 0.7 -q 0.1 --method message-passing",
    .run = run_theory,
};

}  // namespace kperc::cli
