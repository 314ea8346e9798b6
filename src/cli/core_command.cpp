#include "src/cli/commands.hpp"
#include "src/commands/core.hpp"

namespace kperc::cli {
namespace {

Outcome run_core(const Request& request) { return {core(request.parameters, request.instance)}; }

}  // namespace

const Command kCoreCommand{
    .id = kCore,
    .name = "core",
    .summary = "show one configuration, node by node",
    .usage = "NETWORK -K K [OPTIONS]",
    .description =
        "Gives a row for each node: whether it is reinforced, has failed, is in the core and is in "
        "its giant component. The configuration is one realization of 'simulate', or comes from "
        "lists of labels.",
    .examples =
        "kperc core --model er -c 4 -N 20 -K 2 -p 0.8 -q 0.1 --realization 7\n"
        "kperc core --graph network.edges -K 3 --reinforced hubs.txt --failed lost.txt",
    .run = run_core,
};

}  // namespace kperc::cli
