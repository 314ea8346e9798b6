#include "src/cli/commands.hpp"
#include "src/commands/info.hpp"

namespace kperc::cli {
namespace {

Outcome run_info(const Request& request) { return {info(request.parameters)}; }

}  // namespace

const Command kInfoCommand{
    .id = kInfo,
    .name = "info",
    .summary = "count a network's nodes and links",
    .usage = "NETWORK [OPTIONS]",
    .description =
        "Gives the numbers of nodes, links and isolated nodes, the mean and greatest degree, and "
        "how many self-loops were dropped and repeated links merged.",
    .examples =
        "kperc info --graph network.edges\n"
        "kperc info --graph interactions.tsv --columns 2,4\n"
        "kperc info --model sf --gamma 2.5 --kmin 6",
    .run = run_info,
};

}  // namespace kperc::cli
