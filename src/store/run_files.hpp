// The files that a run keeps: its checkpoint, the journal of its samples, and --samples.
#pragma once

#include <optional>
#include <string>

#include "kperc/observer.hpp"
#include "src/base/stopwatch.hpp"
#include "src/io/atomic_file.hpp"
#include "src/plan/late_failure.hpp"
#include "src/store/journal.hpp"
#include "src/store/writer_lock.hpp"
#include "src/tally/totals.hpp"

namespace kperc {

// The seed of a checkpoint, if that file exists.
std::optional<std::uint64_t> saved_seed(const std::string& checkpoint);

// Without --checkpoint saving does nothing.
class RunFiles {
 public:
  // Takes the checkpoint's lock, and finds out now whether the files can be written.
  explicit RunFiles(const Settings& settings);
  ~RunFiles();
  RunFiles(const RunFiles&) = delete;
  RunFiles& operator=(const RunFiles&) = delete;

  [[nodiscard]] bool has_saved() const { return has_saved_; }

  // What the checkpoint holds, or empty totals if there is none yet. It refuses another job.
  Totals resume(const Plan& plan, const Shard& shard, std::uint64_t cap);

  // Null when samples are not kept.
  Journal* journal() { return journal_ ? &*journal_ : nullptr; }
  Journal& start_journal();
  // If this fails, a run that no checkpoint could resume goes on without samples.
  void write_journal(const std::function<void(Journal&)>& write);

  // The totals have changed since they were last saved.
  void mark_changed() { changed_ = true; }
  void save_if_due(const Totals& totals);
  void save_if_changed(const Totals& totals);
  void save(const Totals& totals);

  // Writes --samples, if it was given.
  void write_samples(const Plan& plan);
  // The same for a stopped run, under another name, unless the checkpoint has them.
  void write_partial_samples(const Plan& plan);

 private:
  void resume_journal(JournalMark mark, bool has_work);

  const Observer& observer_;
  const LateFailure& late_failure_;
  std::string checkpoint_;
  std::optional<WriterLock> lock_;
  std::optional<AtomicFile> samples_;
  std::optional<Journal> journal_;
  bool has_saved_ = false;
  bool changed_ = false;
  Stopwatch age_;
  double saved_at_ = 0;
  double save_seconds_ = 0;
};

}  // namespace kperc
