#include "src/store/run_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/plan/settings.hpp"
#include "src/store/checkpoint.hpp"
#include "src/store/samples_csv.hpp"

namespace kperc {
namespace {

// Saves start close together, so that even a run which is always killed young gets on.
constexpr double kFirstSavePause = 0.02;
constexpr double kUsualSavePause = 2;
// A slow disk gets longer pauses, up to this.
constexpr double kLongestSavePause = 8;
constexpr double kPausePerSaveSecond = 4;

bool names_something(const std::filesystem::path& path) {
  std::error_code unknown;
  return std::filesystem::exists(path, unknown);
}

// Standard output, a pipe or a device.
bool names_a_stream(const std::string& path) {
  std::error_code unknown;
  return path == "-" || path == "/dev/stdout" || path == "/dev/stderr" ||
         path.starts_with("/dev/fd/") || std::filesystem::is_other(path, unknown);
}

void require_same_job(const std::string& path, const Totals& saved, const Plan& plan,
                      const Shard& shard) {
  std::optional<std::string> difference = find_difference(saved.plan, plan);
  if (!difference && saved.shard != shard) {
    const auto option = [](const Shard& part) {
      return part.count == 1 ? "no --shard" : "--shard " + to_string(part);
    };
    difference = fmt::format("{}, where this has {}", option(saved.shard), option(shard));
  }
  if (difference) {
    throw Error(
        fmt::format("checkpoint {} is of a different job: it has {}. Repeat its options, "
                    "or name another file",
                    path, *difference));
  }
}

}  // namespace

std::optional<std::uint64_t> saved_seed(const std::string& checkpoint) {
  if (!names_something(checkpoint)) return std::nullopt;
  return read_checkpoint(checkpoint).totals.plan.seed;
}

RunFiles::RunFiles(const Settings& settings)
    : observer_(settings.observer),
      late_failure_(settings.late_failure),
      checkpoint_(settings.checkpoint) {
  if (!checkpoint_.empty()) {
    if (names_a_stream(checkpoint_)) {
      throw UsageError(
          fmt::format("--checkpoint needs a regular file, which {} is not", checkpoint_));
    }
    const AtomicFile trial(checkpoint_);
    lock_.emplace(checkpoint_, observer_);
    has_saved_ = names_something(checkpoint_);
  }
  if (!settings.samples.empty()) samples_.emplace(settings.samples);
}

RunFiles::~RunFiles() {
  if (checkpoint_.empty() || !journal_ || names_something(checkpoint_)) return;
  std::error_code ignored;
  std::filesystem::remove(journal_path(checkpoint_), ignored);
}

Totals RunFiles::resume(const Plan& plan, const Shard& shard, std::uint64_t cap) {
  if (!has_saved_) {
    if (samples_) start_journal();
    return empty_totals(plan, shard, cap, !checkpoint_.empty());
  }
  auto [totals, mark] = read_checkpoint(checkpoint_);
  require_same_job(checkpoint_, totals, plan, shard);
  const std::uint64_t saved_cap = totals.cap();
  if (!change_cap(totals, cap)) {
    throw Error(fmt::format("checkpoint {} has -R {}, and its tallies cannot be cut back to -R {}",
                            checkpoint_, saved_cap, cap));
  }
  changed_ = cap != saved_cap;
  // The files of the schemes may have new names.
  const bool expected_rare = totals.plan.expects_rare;
  totals.plan = plan;
  totals.plan.expects_rare = expected_rare;
  if (expected_rare != plan.expects_rare) {
    note(observer_,
         checkpoint_ +
             " keeps the stopping rule of kperc 1.0, which does not allow for rare outcomes");
  }
  resume_journal(mark, frontier_of(totals) > 0);
  note(observer_, missing_work(totals) > 0 ? "resuming from " + checkpoint_
                                           : checkpoint_ + " is already complete");
  return std::move(totals);
}

void RunFiles::resume_journal(JournalMark mark, bool has_work) {
  const std::string path = journal_path(checkpoint_);
  if (mark.bytes != 0 && names_something(path)) {
    // Also without --samples, so that a later run may still ask for them.
    journal_.emplace(OpenFile(path, OpenFile::Access::kReadWrite), mark).trim();
  } else if (samples_ && !has_work) {
    start_journal();
  } else if (samples_) {
    throw Error(fmt::format("--samples cannot be written from checkpoint {}: {}", checkpoint_,
                            mark.bytes == 0
                                ? "it was made without --samples"
                                : "its samples were in " + path + ", which is missing"));
  }
}

Journal& RunFiles::start_journal() {
  if (!samples_ || !checkpoint_.empty()) {
    return journal_.emplace(OpenFile(journal_path(checkpoint_), OpenFile::Access::kReadWrite));
  }
  // Beside the result, since the temporary folder is often small, or is memory.
  const std::string& path = samples_->path();
  const std::filesystem::path folder = names_a_stream(path) ? std::filesystem::temp_directory_path()
                                                            : resolve_links(path).parent_path();
  return journal_.emplace(OpenFile::nameless(folder, "the samples for " + path));
}

void RunFiles::write_journal(const std::function<void(Journal&)>& write) {
  if (!journal_) return;
  if (!checkpoint_.empty()) return write(*journal_);
  if (!survive(late_failure_, [&] { write(*journal_); })) journal_.reset();
}

void RunFiles::save_if_due(const Totals& totals) {
  const double age = age_.seconds();
  const double pause = std::max(std::clamp(age / 4, kFirstSavePause, kUsualSavePause),
                                std::min(kPausePerSaveSecond * save_seconds_, kLongestSavePause));
  // A job that fails at once leaves no checkpoint to refuse the corrected command.
  if (changed_ ? age - saved_at_ >= pause : !has_saved_ && age >= kUsualSavePause) save(totals);
}

void RunFiles::save_if_changed(const Totals& totals) {
  if (changed_) save(totals);
}

void RunFiles::save(const Totals& totals) {
  if (checkpoint_.empty()) return;
  const double start = age_.seconds();
  // The checkpoint must never vouch for samples that are not on the disk.
  if (journal_) journal_->sync();
  write_file(checkpoint_, encode_checkpoint(totals, journal_ ? journal_->mark() : JournalMark{}));
  has_saved_ = true;
  changed_ = false;
  saved_at_ = start;
  save_seconds_ = age_.seconds() - start;
}

void RunFiles::write_samples(const Plan& plan) {
  if (!samples_ || !journal_) return;
  // Without a checkpoint, stopping now would throw the finished run away.
  const bool written = survive(late_failure_, [&] {
    write_samples_csv(*samples_, plan, *journal_, checkpoint_.empty() ? nullptr : observer_.stop);
  });
  if (!written) samples_.reset();
}

void RunFiles::write_partial_samples(const Plan& plan) {
  if (!samples_ || !journal_ || !checkpoint_.empty()) return;
  if (!names_a_stream(samples_->path())) {
    const std::filesystem::path whole = samples_->path();
    const std::string stem = whole.parent_path() / whole.stem();
    std::string name = fmt::format("{}.partial{}", stem, whole.extension().string());
    for (int serial = 2; names_something(name); ++serial) {
      name = fmt::format("{}.partial{}{}", stem, serial, whole.extension().string());
    }
    samples_.emplace(name);
  }
  write_samples(plan);
  if (samples_) note(observer_, fmt::format("the samples so far are in {}", samples_->path()));
}

}  // namespace kperc
