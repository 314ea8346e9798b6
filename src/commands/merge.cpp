#include "src/store/merge.hpp"
#include "kperc/error.hpp"
#include "src/commands/command.hpp"

namespace kperc {
namespace {

Settings check_merge(const Request& request) {
  if (request.files.empty()) throw UsageError("merge needs the checkpoint files of the shards");
  return checked_settings(request, {.network = false});
}

Outcome run_merge(const Request& request, const Settings& settings) {
  return {merge_shards(request.files, settings)};
}

}  // namespace

Command merge_command() {
  return {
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
      .takes = kTableOptions,
      .own_options = {{"samples", "FILE", "write every realization's sizes as CSV",
                       into<&Parameters::samples>(), OptionGroup::kOutput},
                      {"checkpoint", "FILE", "save the joined run there",
                       into<&Parameters::checkpoint>(), OptionGroup::kOutput}},
      .takes_files = true,
      .check = check_merge,
      .run = run_merge,
  };
}

}  // namespace kperc
