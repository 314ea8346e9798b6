#include "src/cli/commands.hpp"
#include "src/commands/generate.hpp"

namespace kperc::cli {
namespace {

Outcome run_generate(const Request& request) {
  generate(request.parameters, request.output, request.instance);
  return {};
}

}  // namespace

const Command kGenerateCommand{
    .id = kGenerate,
    .name = "generate",
    .summary = "write a generated graph to a file",
    .usage = "NETWORK -o FILE [OPTIONS]",
    .description =
        "Writes the graph that 'simulate' uses for the same options and seed, as an edge list that "
        "reads back whole, isolated nodes included. The extensions .csv, .tsv, .gz and .zst are "
        "honoured.",
    .examples =
        "kperc generate --model er -c 10 -N 1e4 --seed 7 -o network.edges\n"
        "kperc generate --model static --gamma 3 -c 10 -o static.edges.gz",
    .run = run_generate,
};

}  // namespace kperc::cli
