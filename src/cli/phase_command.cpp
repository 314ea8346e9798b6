#include "kperc/kperc.hpp"
#include "src/cli/commands.hpp"
#include "src/figures/phase_figure.hpp"

namespace kperc::cli {
namespace {

Outcome run_phase(const Request& request) { return {phase(request.parameters), phase_figure}; }

}  // namespace

const Command kPhaseCommand{
    .id = kPhase,
    .name = "phase",
    .summary = "find the transitions, the phase diagram, q_t and q_c",
    .usage = "NETWORK -K VALUES --along p|c [OPTIONS]",
    .description =
        "Finds every continuous and hybrid transition of the mean-field theory along p or c, with "
        "the size of each jump. Over a range of q this is the phase diagram. A range for the "
        "scanned parameter bounds the search.",
    .examples =
        "kperc phase --model er -K 3 --along c -q 0,0.05,0.08,0.1\n"
        "kperc phase --model er -c 10 -K 3 --along p -q 0:0.06:0.0005 --plot phases.svg\n"
        "kperc phase --model rr --degree 10 -K 3:6 --along p --critical",
    .run = run_phase,
};

}  // namespace kperc::cli
