// The thread that computes. The caller's thread stays free to save, to talk to the other ranks and
// to show progress, however long the backend takes.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <future>
#include <mutex>
#include <optional>

#include "src/compute/evaluator_group.hpp"
#include "src/compute/messages.hpp"

namespace kperc {

class Worker {
 public:
  Worker(const Task& task, RankSetup setup);
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  // An order to compute must wait for the last one's final report. After an order to stop, every
  // order ends with `kStopped`.
  void give(Order order);

  std::optional<Report> next_report(std::chrono::microseconds patience);

  // After a `kFailed` report: throws what the worker caught.
  [[noreturn]] void rethrow_failure() const;

 private:
  void serve();
  Report carry_out(const Order& order, EvaluatorGroup& evaluators);
  void deliver(Report report);

  const Task& task_;
  const RankSetup setup_;
  std::atomic<bool> stop_ = false;
  std::exception_ptr failure_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<Order> order_;
  std::deque<Report> reports_;
  std::size_t report_bytes_ = 0;
  bool leaving_ = false;

  std::future<void> serving_;
};

}  // namespace kperc
