#include "src/compute/worker.hpp"

#include <new>
#include <utility>

#include "kperc/error.hpp"
#include "src/base/threads.hpp"

namespace kperc {
namespace {

// Beyond this the worker waits, so that a slow disk cannot make reports pile up.
constexpr std::size_t kQueuedReportBytes = 1 << 20;

}  // namespace

Worker::Worker(const Task& task, RankSetup setup)
    : task_(task), setup_(std::move(setup)), serving_(in_background([this] { serve(); })) {}

Worker::~Worker() {
  give({Order::Kind::kLeave});
  serving_.wait();
}

void Worker::give(Order order) {
  const std::lock_guard lock(mutex_);
  if (order.kind == Order::Kind::kCompute) {
    order_ = std::move(order);
  } else {
    stop_ = true;
    leaving_ = leaving_ || order.kind == Order::Kind::kLeave;
  }
  changed_.notify_all();
}

std::optional<Report> Worker::next_report(std::chrono::microseconds patience) {
  std::unique_lock lock(mutex_);
  if (!changed_.wait_for(lock, patience, [&] { return !reports_.empty(); })) return std::nullopt;
  Report report = std::move(reports_.front());
  reports_.pop_front();
  report_bytes_ -= report.bytes();
  changed_.notify_all();
  return report;
}

void Worker::rethrow_failure() const { std::rethrow_exception(failure_); }

void Worker::serve() {
  // The backend lives and dies on this thread, since a GPU is selected thread by thread.
  EvaluatorGroup evaluators(task_, setup_, stop_);
  for (;;) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return order_ || leaving_; });
    if (!order_) return;
    const Order order = std::move(*order_);
    order_.reset();
    lock.unlock();
    deliver(carry_out(order, evaluators));
  }
}

Report Worker::carry_out(const Order& order, EvaluatorGroup& evaluators) {
  if (stop_) return {Report::Kind::kStopped};
  try {
    const std::uint32_t batch =
        evaluators.compute(order, [&](Report report) { deliver(std::move(report)); });
    return {.kind = Report::Kind::kFinished, .batch = batch};
  } catch (const Interrupted&) {
    stop_ = true;
    return {Report::Kind::kStopped};
  } catch (const std::bad_alloc&) {
    failure_ = std::current_exception();
    return {.kind = Report::Kind::kFailed, .failure = "out of memory"};
  } catch (const std::exception& error) {
    failure_ = std::current_exception();
    return {.kind = Report::Kind::kFailed, .failure = error.what()};
  }
}

void Worker::deliver(Report report) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return report_bytes_ < kQueuedReportBytes || leaving_; });
  report_bytes_ += report.bytes();
  reports_.push_back(std::move(report));
  changed_.notify_all();
}

}  // namespace kperc
