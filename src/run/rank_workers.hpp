// The workers of all ranks. The first rank gives orders, and the others pass them to their worker.
#pragma once

#include <optional>
#include <string>

#include "kperc/observer.hpp"
#include "src/compute/messages.hpp"
#include "src/compute/worker.hpp"

namespace kperc {

// Every rank calls it first. The first rank refuses a job that differs from its own.
void agree_on_job(const Plan& plan, const Shard& shard, std::uint64_t cap);

// Every rank calls it next. The first rank notes where they all compute.
void note_backends(const BackendChoice& backend, const Observer& observer);

// The first rank's side.
class RankWorkers {
 public:
  explicit RankWorkers(Worker& own) : own_(own) {}

  void give(int rank, Order order);
  // Waits briefly for a report from any rank. A failure is thrown.
  std::optional<Report> next_report();

 private:
  Worker& own_;
  bool own_turn_ = false;
};

// The side of every other rank. Returns the order to leave.
Order follow_orders(Worker& worker, const Observer& observer);

}  // namespace kperc
