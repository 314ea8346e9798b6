#include "src/store/merge.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/store/checkpoint.hpp"
#include "src/store/run_files.hpp"

namespace kperc {
namespace {

struct ShardFile {
  std::string path;
  JournalMark journal;
  bool finished = false;
};

// By the index of the shard.
using ShardFiles = std::map<std::uint32_t, ShardFile>;

// A pattern such as "shard*" names the journals too.
std::vector<std::string> without_journals(const std::vector<std::string>& files) {
  std::vector<std::string> checkpoints = files;
  for (const std::string& file : files) std::erase(checkpoints, file + ".journal");
  return checkpoints;
}

void require_same_run(const Totals& run, const std::string& first_path, const Totals& shard,
                      const std::string& path) {
  std::optional<std::string> difference = find_difference(run.plan, shard.plan);
  if (!difference && run.shard.count != shard.shard.count) {
    difference = fmt::format("--shard {}, where this has --shard {}", to_string(run.shard),
                             to_string(shard.shard));
  }
  if (!difference && run.plan.expects_rare != shard.plan.expects_rare)
    difference = "the stopping rule of another release";
  if (!difference && run.caps != shard.caps) {
    difference = fmt::format("-R {}, where this has -R {}", fmt::join(run.caps, " extended to "),
                             fmt::join(shard.caps, " extended to "));
  }
  if (difference) {
    throw Error(fmt::format("{} is of a different job: {} has {}", path, first_path, *difference));
  }
}

// Such as "1/8, 3/8 to 7/8".
std::string list_missing_shards(const ShardFiles& shards, std::uint32_t count) {
  std::vector<std::string> runs;
  std::uint32_t next = 0;
  const auto skip_to = [&](std::uint32_t present) {
    constexpr std::uint32_t kLongestSpelledOut = 8;
    if (present - next > kLongestSpelledOut) {
      runs.push_back(fmt::format("{0}/{2} to {1}/{2}", next, present - 1, count));
    } else {
      for (; next < present; ++next) runs.push_back(to_string(Shard{next, count}));
    }
    next = present + 1;
  };
  for (const auto& entry : shards) skip_to(entry.first);
  skip_to(count);
  return fmt::format("{}", fmt::join(runs, ", "));
}

void require_whole_run(const ShardFiles& shards, std::uint32_t count) {
  std::vector<std::string> faults;
  if (const std::size_t missing = count - shards.size(); missing > 0) {
    faults.push_back(fmt::format("missing shard{} {}", missing > 1 ? "s" : "",
                                 list_missing_shards(shards, count)));
  }
  for (const auto& [index, file] : shards) {
    if (file.finished) continue;
    faults.push_back(fmt::format("{} (shard {}/{}) is unfinished, so run its command again",
                                 file.path, index, count));
  }
  if (!faults.empty()) throw Error(fmt::format("cannot merge: {}", fmt::join(faults, "; ")));
}

// One at a time, so that memory does not grow with their number.
Totals join_shards(const std::vector<std::string>& paths, const Observer& observer,
                   ShardFiles& shards) {
  Totals run;
  for (const std::string& path : paths) {
    throw_if_stopped(observer);
    const auto [totals, journal] = read_checkpoint(path);
    if (shards.empty()) {
      run = totals;
    } else {
      require_same_run(run, paths.front(), totals, path);
      absorb(run, totals);
    }
    const auto [entry, is_new] =
        shards.try_emplace(totals.shard.index, ShardFile{path, journal, missing_work(totals) == 0});
    if (!is_new) {
      throw Error(fmt::format("{} and {} overlap: both hold shard {}", entry->second.path, path,
                              to_string(totals.shard)));
    }
  }
  require_whole_run(shards, run.shard.count);
  run.shard = {};
  run.caps = {run.cap()};
  return run;
}

void join_journals(const ShardFiles& shards, const Settings& settings, RunFiles& files) {
  for (const auto& [index, file] : shards) {
    const std::string path = journal_path(file.path);
    if (file.journal.bytes != 0 && std::filesystem::exists(path)) continue;
    if (settings.samples.empty()) return;
    throw Error(fmt::format("--samples needs the samples of every shard, but {}",
                            file.journal.bytes == 0 ? file.path + " was made without --samples"
                                                    : path + " is missing"));
  }
  Journal& joined = files.start_journal();
  for (const auto& [index, file] : shards) {
    throw_if_stopped(settings.observer);
    joined.append(
        Journal(OpenFile(journal_path(file.path), OpenFile::Access::kRead), file.journal));
  }
}

}  // namespace

EnsembleResult merge_shards(const std::vector<std::string>& paths, const Settings& settings,
                            const std::function<void(const Plan&)>& check) {
  RunFiles files(settings);
  if (files.has_saved()) {
    throw Error(
        fmt::format("{} exists, and merge writes only a new checkpoint", settings.checkpoint));
  }
  ShardFiles shards;
  Totals run = join_shards(without_journals(paths), settings.observer, shards);
  if (check) check(run.plan);
  if (!settings.samples.empty() || !settings.checkpoint.empty()) {
    join_journals(shards, settings, files);
  }
  files.save(run);
  files.write_samples(run.plan);
  note(settings.observer, fmt::format("joined {} shard{} of a run on {}", shards.size(),
                                      shards.size() > 1 ? "s" : "", run.plan.graph_name));
  note_shaky_errors(run, settings.observer);
  return result_of(std::move(run));
}

}  // namespace kperc
