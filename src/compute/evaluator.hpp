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

  Evaluator(const Task& task, const Method& method, std::uint32_t size,
            const std::atomic<bool>& stop);

  // Computes the order's blocks from `next` on, which `sharers` evaluators advance side by side.
  void compute(const Order& order, std::atomic<std::size_t>& next, unsigned sharers,
               const Delivery& deliver);

  // The realizations of one graph that keep the backend busy.
  [[nodiscard]] std::uint32_t batch() const;

 private:
  using SharedGraph = std::shared_ptr<const Graph>;
  // A scheme or an attack, and the links that its ranks depend on.
  using Ranking = std::pair<std::uint32_t, std::uint64_t>;

  // One call of the backend: those of a slice's `points` that share their rankings.
  struct Call {
    Ranking scheme;
    Ranking attack;
    std::span<const std::uint32_t> points;
    std::span<const std::uint32_t> slots;
  };

  // How many instances of this block the backend takes at once, or zero if it wants them loaded.
  [[nodiscard]] std::uint32_t batch_instances(const Block& block,
                                              std::span<const std::uint32_t> points) const;
  void take_blocks(const Order& order, std::atomic<std::size_t>& next, unsigned sharers,
                   const Delivery& deliver);
  void compute_block(const Order& order, std::size_t index, std::span<const std::uint32_t> points,
                     const Delivery& deliver);
  void load(std::uint32_t instance);
  void generate_ahead(std::span<const Block> blocks);
  std::span<const std::uint32_t> ranks_of(const Ranking& scheme);
  const FailureRanks* failure_ranks_of(const Ranking& attack);
  // `report` comes with its block and instances. Returns the seconds that the backend took.
  double compute_slice(std::span<const std::uint32_t> points, bool samples, Report& report);
  double run_call(const Call& call, Report& report);
  // `describe` names a point of the job by its index.
  void start_checks(const Job& job, Report& report,
                    const std::function<std::string(std::size_t)>& describe);

  const Task& task_;
  const std::atomic<bool>& stop_;
  std::uint32_t size_;
  std::vector<AliasColumn> columns_;
  Instances instances_;
  std::vector<Point> levels_;
  MemoryBudget budget_;
  // Null while the backend has its graphs from `instances_`.
  SharedGraph graph_;
  std::uint32_t instance_ = 0;
  std::deque<std::pair<std::uint32_t, std::future<SharedGraph>>> ahead_;
  std::map<Ranking, std::vector<std::uint32_t>> ranks_;
  std::optional<std::pair<Ranking, FailureRanks>> failure_ranks_;
  std::unique_ptr<Backend> backend_;
  ChunkSizer chunk_sizer_;
  Verifier verifier_;
  std::vector<Sizes> sizes_;
  std::vector<Descent> descents_;
};

}  // namespace kperc
