#include "src/run/coordinator.hpp"

#include <algorithm>
#include <utility>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/transport.hpp"
#include "src/run/work_queue.hpp"
#include "src/tally/stopping_rule.hpp"

namespace kperc {
namespace {

constexpr double kProgressPause = 0.05;

}  // namespace

Coordinator::Coordinator(Totals& totals, RunFiles& files, RankWorkers& workers,
                         const Observer& observer)
    : totals_(totals),
      files_(files),
      workers_(workers),
      observer_(observer),
      ranks_(transport_size()),
      initial_work_(missing_work(totals)),
      work_left_(initial_work_) {}

void Coordinator::run() {
  try {
    report_progress(observer_, 0);
    for (std::uint32_t size = 0; size < totals_.sizes.size() && !stopping_; ++size) run_size(size);
  } catch (...) {
    try {
      files_.save_if_changed(totals_);
    } catch (const Error& error) {
      // The first failure is the one to throw.
      note(observer_, std::string("the latest work was not saved: ") + error.what());
    }
    throw;
  }
  if (!files_.has_saved()) files_.mark_changed();
  files_.save_if_changed(totals_);
  if (!stopping_) report_progress(observer_, 1);
}

void Coordinator::run_size(std::uint32_t size) {
  if (!totals_.plan.target_se) return run_stage(size, totals_.cap());
  const std::vector<std::uint64_t>& stopped_at = totals_.sizes[size].stopped_at;
  // A resumed run starts at the stage it was in. Deciding again there gives the same answer.
  std::uint64_t limit = std::max<std::uint64_t>(frontier_of(totals_, size), 1) - 1;
  while (limit < totals_.cap() && std::ranges::max(stopped_at) == kNeverStopped) {
    limit = std::min(next_decision(limit), totals_.cap());
    run_stage(size, limit);
    if (stopping_) return;
    if (stop_precise_points(totals_, size, limit)) {
      files_.mark_changed();
      work_left_ = missing_work(totals_);
    }
  }
}

void Coordinator::run_stage(std::uint32_t size, std::uint64_t limit) {
  WorkQueue queue(missing_blocks(totals_, size, limit), transport_size());
  while (busy_ranks_ > 0 || !(queue.empty() || stopping_)) {
    if (stop_requested(observer_)) stop_everyone();
    for (int rank = 0; busy_ranks_ < transport_size() && !queue.empty() && !stopping_; ++rank) {
      if (std::exchange(ranks_[rank].busy, true)) continue;
      ++busy_ranks_;
      workers_.give(rank, {.blocks = queue.take(ranks_[rank].batch),
                           .stopped_at = totals_.sizes[size].stopped_at,
                           .wants_samples = files_.journal() != nullptr});
    }
    if (const std::optional<Report> report = workers_.next_report()) take(*report);
    files_.save_if_due(totals_);
    show_progress();
  }
}

void Coordinator::take(const Report& report) {
  if (report.kind != Report::Kind::kTallies) {
    ranks_[report.rank].busy = false;
    --busy_ranks_;
    if (report.kind == Report::Kind::kStopped) return stop_everyone();
    ranks_[report.rank].batch = report.batch;
    return;
  }
  Block block = report.block;
  SizeTotals& size = totals_.sizes[block.size];
  const std::vector<std::uint32_t> points = points_in(block, size.stopped_at);
  const std::size_t moments = report.moments.size() / report.instances;
  // The journal goes first: if it fails, the totals still match it.
  files_.write_journal(
      [&](Journal& journal) { journal.append(block, report.instances, points, report.samples); });
  for (std::size_t index = 0; index < report.instances; ++index, ++block.instance) {
    record(totals_, block, points, std::span(report.moments).subspan(index * moments, moments));
  }
  add_counts(size.counts, report.counts);
  size.giants.resize(size.stopped_at.size());
  for (std::size_t slot = 0; slot < points.size(); ++slot)
    size.giants[points[slot]].add(report.giants[slot]);
  methods_.insert(report.method);
  files_.mark_changed();
  verified_ += report.verified;
  work_left_ -= static_cast<double>(points.size() * block.realizations() * report.instances) *
                totals_.plan.sizes[block.size].nodes;
}

void Coordinator::stop_everyone() {
  if (std::exchange(stopping_, true)) return;
  for (int rank = 0; rank < transport_size(); ++rank) workers_.give(rank, {Order::Kind::kStop});
  // A scheduler's SIGKILL may come before the slowest rank has answered.
  files_.save_if_changed(totals_);
}

void Coordinator::show_progress() {
  if (since_progress_.seconds() < kProgressPause) return;
  since_progress_.lap();
  report_progress(observer_, std::clamp(1 - work_left_ / initial_work_, 0.0, 1.0));
}

}  // namespace kperc
