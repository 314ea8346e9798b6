// The first rank's part in a run: it hands out what the totals lacks, and records what comes back.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "src/run/rank_workers.hpp"
#include "src/store/run_files.hpp"

namespace kperc {

class Coordinator {
 public:
  Coordinator(Totals& totals, RunFiles& files, RankWorkers& workers, const Observer& observer);

  // Returns when the totals is complete or the run was stopped. However it ends, it saves.
  void run();

  // Realizations that agreed with the reference.
  [[nodiscard]] std::uint64_t verified() const { return verified_; }
  // The backends' methods that took part.
  [[nodiscard]] const std::set<std::string>& methods() const { return methods_; }

 private:
  struct RankState {
    bool busy = false;
    // A guess, until the rank has reported its own.
    std::uint32_t batch = 1024;
  };

  void run_size(std::uint32_t size);
  // Brings every instance of the size up to `limit` realizations, unless stopped.
  void run_stage(std::uint32_t size, std::uint64_t limit);
  void take(const Report& report);
  void stop_everyone();
  void show_progress();

  Totals& totals_;
  RunFiles& files_;
  RankWorkers& workers_;
  const Observer& observer_;
  std::vector<RankState> ranks_;
  int busy_ranks_ = 0;
  bool stopping_ = false;
  std::uint64_t verified_ = 0;
  std::set<std::string> methods_;
  double initial_work_;
  double work_left_;
  Stopwatch since_progress_;
};

}  // namespace kperc
