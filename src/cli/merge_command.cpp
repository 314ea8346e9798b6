#include "src/cli/commands.hpp"
#include "src/commands/merge.hpp"

namespace kperc::cli {
namespace {

Outcome run_merge(const Request& request) { return {merge(request.files, request.parameters)}; }

}  // namespace

const Command kMergeCommand{
    .id = kMerge,
    .name = "merge",
    .summary = "join the shards of a run",
    .usage = "FILE... [OPTIONS]",
    .description =
        "Joins the checkpoints of a run that was split with --shard, and prints what 'simulate' "
        "would have. It refuses shards that overlap or differ, and names missing ones.",
    .examples =
        "kperc simulate --model er -c 10 -K 3 -p 0.5 --shard 0/2 --checkpoint 0.ckpt\n"
        "kperc simulate --model er -c 10 -K 3 -p 0.5 --shard 1/2 --checkpoint 1.ckpt\n"
        "kperc merge 0.ckpt 1.ckpt -o joined.csv",
    .run = run_merge,
};

}  // namespace kperc::cli
