#include "kperc/kperc.hpp"
#include "src/cli/commands.hpp"
#include "src/figures/curve_figure.hpp"

namespace kperc::cli {
namespace {

Outcome run_simulate(const Request& request) {
  return {simulate(request.parameters), curve_figure};
}

}  // namespace

const Command kSimulateCommand{
    .id = kSimulate,
    .name = "simulate",
    .summary = "estimate the core and its giant component by Monte Carlo",
    .usage = "NETWORK -K VALUES [OPTIONS]",
    .description =
        "Reinforces a fraction q of the nodes, fails a fraction 1 - p, and removes ordinary nodes "
        "with fewer than K live neighbours until none is left. For each combination of the values "
        "it gives the mean, standard deviation and standard error of n, the fraction of nodes that "
        "survive, and of ng, the fraction in their largest component.",
    .examples =
        "kperc simulate --model er -c 10 -K 3 -p 0:1:0.05 -q 0,0.1 -R 256\n"
        "kperc simulate --graph network.edges -K 4,5,6 -p 0.7 -q 0.1 --samples all.csv\n"
        "kperc simulate --model er -c 10 -N 1e6 -K 3 -p 0.3 -R 1e5 --checkpoint run.ckpt",
    .run = run_simulate,
};

}  // namespace kperc::cli
