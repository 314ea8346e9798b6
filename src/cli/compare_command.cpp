#include "kperc/kperc.hpp"
#include "src/cli/commands.hpp"
#include "src/figures/curve_figure.hpp"

namespace kperc::cli {
namespace {

Outcome run_compare(const Request& request) { return {compare(request.parameters), curve_figure}; }

}  // namespace

const Command kCompareCommand{
    .id = kCompare,
    .name = "compare",
    .summary = "put simulation beside theory",
    .usage = "NETWORK -K VALUES [OPTIONS]",
    .description =
        "Gives the columns of 'simulate', then n_theory, ng_theory and their difference ng_diff, "
        "and closes with the largest difference.",
    .examples =
        "kperc compare --model er -c 10 -K 3 -p 0:1:0.02 -q 0,0.05,0.2 --plot er.svg\n"
        "kperc compare --model rr --degree 10 --rho 0.1:1:0.05 -K 3 -q 0.08 -R 128",
    .run = run_compare,
};

}  // namespace kperc::cli
