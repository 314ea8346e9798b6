// Feeds blocks of work to one backend, and turns its results into reports.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "src/compute/backend_choice.hpp"
#include "src/compute/chunk_sizer.hpp"
#include "src/compute/jobs.hpp"
#include "src/compute/memory_budget.hpp"
#include "src/compute/messages.hpp"
#include "src/compute/tallying.hpp"
#include "src/compute/verifier.hpp"

namespace kperc {

// How one rank computes.
struct RankSetup {
  BackendChoice backend;
  std::function<std::unique_ptr<Backend>(const BackendChoice&)> backend_factory;
  std::optional<std::uint64_t> verify;
  bool checkpointing = false;
  // What the totals and the command's own data take of --max-memory.
  std::uint64_t held_bytes = 0;
  SpotChecks spot_checks;
};

// It serves one size, and one thread at a time.
class Evaluator {
 public:
  using Delivery = std::function<void(Report)>;

  Evaluator(const Task& task, const RankSetup& setup, std::uint32_t size,
            const std::atomic<bool>& stop);

  // Computes the order's blocks from `next` on, which `sharers` evaluators advance side by side.
  void compute(const Order& order, std::atomic<std::size_t>& next, unsigned sharers,
               const Delivery& deliver);

  // The realizations of one graph that keep the backend busy.
  [[nodiscard]] std::uint32_t batch() const { return batch_; }

 private:
  void take_blocks(const Order& order, std::atomic<std::size_t>& next, unsigned sharers,
                   const Delivery& deliver);
  // How many of at most `most` instances of this block to run at once.
  std::uint32_t instances_at_once(const Block& block, std::span<const std::uint32_t> points,
                                  std::uint32_t most);
  [[nodiscard]] bool reuses_graphs(std::span<const Call> calls) const;
  void compute_in_chunks(const Block& block, std::span<const std::uint32_t> points, bool samples,
                         const Delivery& deliver);
  // `report` comes with its block and instances.
  Report compute_slice(std::span<const std::uint32_t> points, bool samples, Report report);
  void run_call(const Job& job, const Call& call, std::span<const std::uint32_t> points,
                Report& report);

  const Task& task_;
  const std::atomic<bool>& stop_;
  std::uint32_t size_;
  Jobs jobs_;
  MemoryBudget budget_;
  std::unique_ptr<Backend> backend_;
  std::uint32_t batch_ = 1;
  ChunkSizer chunk_sizer_;
  Verifier verifier_;
  Results results_;
  Tallier tallier_;
  unsigned threads_;
};

}  // namespace kperc
