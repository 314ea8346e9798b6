// Turns blocks of work into a backend's jobs, and its answers into tallies.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "src/compute/backend_choice.hpp"
#include "src/compute/chunk_sizer.hpp"
#include "src/compute/memory_budget.hpp"
#include "src/compute/messages.hpp"
#include "src/compute/verifier.hpp"

namespace kperc {

// How one rank computes.
struct Method {
  BackendChoice backend;
  std::function<std::unique_ptr<Backend>(const BackendChoice&)> backend_factory;
  std::optional<std::uint64_t> verify;
  bool checkpointing = false;
  bool generates_ahead = true;
};

// It serves one size, and one thread at a time.
class Evaluator {
 public:
  using Delivery = std::function<void(Report)>;

  // Starts with the graph of `first`.
  Evaluator(const Task& task, const Method& method, const Block& first,
            const std::atomic<bool>& stop);

  // Computes one block of the order.
  void compute(const Order& order, std::size_t index, const Delivery& deliver);

  [[nodiscard]] std::uint32_t batch() const { return backend_->batch_realizations(); }

 private:
  using SharedGraph = std::shared_ptr<const Graph>;
  // A scheme, and the links that its ranks depend on.
  using Ranking = std::pair<std::uint32_t, std::uint64_t>;

  void load(std::uint32_t instance);
  void generate_ahead(std::span<const Block> blocks);
  std::span<const std::uint32_t> ranks_of(const Ranking& ranking);
  Report compute_slice(const Block& block, std::span<const std::uint32_t> points, bool samples);
  // `slots` index `points` and share a ranking. Returns the seconds that the backend took.
  double run_job(const Ranking& ranking, std::span<const std::uint32_t> points,
                 std::span<const std::uint32_t> slots, Report& report);

  const Task& task_;
  const std::atomic<bool>& stop_;
  std::uint32_t size_;
  std::uint32_t instance_;
  SharedGraph graph_;
  MemoryBudget budget_;
  std::deque<std::pair<std::uint32_t, std::future<SharedGraph>>> ahead_;
  std::map<Ranking, std::vector<std::uint32_t>> ranks_;
  std::unique_ptr<Backend> backend_;
  ChunkSizer chunk_sizer_;
  Verifier verifier_;
  std::vector<Sizes> sizes_;
};

}  // namespace kperc
