// What the CPU's methods share: how a job's instances go to the threads, and its results back.
#pragma once

#include <any>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/backend.hpp"
#include "kernels/cpu/layout.hpp"

namespace kperc::cpu {

// The components of one core.
struct Parts {
  std::uint32_t giant = 0;
  std::uint32_t second = 0;
  // With the giant's.
  std::uint64_t squares = 0;

  void add(std::uint32_t size, std::uint64_t count = 1) {
    squares += count * size * size;
    for (count = std::min<std::uint64_t>(count, 2); count > 0; --count) {
      second = std::max(second, std::min(giant, size));
      giant = std::max(giant, size);
    }
  }
};

// Otherwise only `Parts::giant` is read.
inline bool wants_all_parts(const Job& job) { return job.measures.second || job.measures.squares; }

// One instance of a job. Points are named by their index in the job.
struct Task {
  [[nodiscard]] std::size_t row(std::size_t point) const {
    return index * job.points.size() + point;
  }
  [[nodiscard]] std::size_t cell(std::size_t point, std::uint64_t realization) const {
    return row(point) * job.realizations + (realization - job.first_realization);
  }
  void record(std::size_t point, std::uint64_t realization, std::uint32_t core,
              const Parts& parts) const {
    const std::size_t at = cell(point, realization);
    results.sizes[at] = {core, parts.giant, job.measures.second ? parts.second : 0};
    if (job.measures.squares)
      results.details[at].squares = parts.squares - std::uint64_t{parts.giant} * parts.giant;
  }
  // Threads may call it at once.
  void add_cascade(std::size_t point, std::span<const RoundLosses> losses) const;

  const Job& job;
  std::size_t index;
  Instance instance;
  Results& results;
};

// The threads that work on one instance, and what they keep for the next.
class Team {
 public:
  // Drops what was made of another graph.
  void turn_to(const std::shared_ptr<const Graph>& graph);
  // Drops a graph that no job can bring again.
  void drop_unshared_graph();
  [[nodiscard]] bool holds(const std::shared_ptr<const Graph>& graph) const {
    return graph_ == graph;
  }
  const Layout& layout();

  // The memory of one method at a time.
  template <class Kept>
  Kept& kept() {
    if (kept_.type() != typeid(std::shared_ptr<Kept>)) kept_ = std::make_shared<Kept>();
    return *std::any_cast<std::shared_ptr<Kept>&>(kept_);
  }

  // Throws an `Error` if the team may not hold so many bytes.
  void reserve(std::uint64_t needed);

  // Calls work(item, member, the member's profile) as `share_work` does.
  void share(unsigned members, std::size_t items,
             const std::function<void(std::size_t, unsigned, Profile&)>& work);

  unsigned threads = 1;
  std::uint64_t bytes = 0;
  // The user set that limit.
  bool is_limited = false;
  // The method `curves` gave up on this graph.
  bool has_long_cascades = false;
  Profile profile;

 private:
  std::shared_ptr<const Graph> graph_;
  std::unique_ptr<Layout> layout_;
  std::any kept_;
};

struct PruningKernel;

struct Machine {
  const PruningKernel& kernel;
  unsigned threads = 1;
  // Zero for none.
  std::uint64_t max_memory = 0;
  std::uint64_t free_memory = 0;
  // One of all the threads, or several of one thread each.
  std::vector<Team> teams;
  Profile profile;

  [[nodiscard]] std::uint64_t bytes() const {
    return max_memory == 0 ? free_memory : std::min(max_memory, free_memory);
  }
};

// What a method would spend on one instance of a job. The times are rough counts of work, fitted on
// one core, and change speed alone.
struct Effort {
  // On one thread.
  double nanoseconds = 0;
  // The threads that it can keep busy.
  double parts = 1;
  // With which one thread is at full speed.
  std::uint64_t bytes = 0;
  // As `Approach::realizations`.
  std::uint32_t realizations = 1;
};

// A method, prepared for one job. Several teams may call it at once.
using Work = std::function<void(Team&, const Task&)>;

// Nodes and arcs, to which most work is in proportion.
inline double elements_of(const Job& job) {
  return job.network.nodes + 2 * static_cast<double>(job.network.links);
}

// The nanoseconds that the whole job would take.
double time_of(const Machine& machine, const Job& job, const Effort& effort);

// As `Approach::instances`.
std::uint32_t instances_at_once(const Machine& machine, const Job& job, const Effort& effort);

// Each thread takes whole instances, or all take one after another, whichever is quicker.
void share_instances(Machine& machine, const Job& job, const Effort& effort, const Work& work,
                     Results& results);

// The methods: each has a folder.
Effort planes_effort(const Machine& machine, const Job& job);
Work planes_work(const Machine& machine, const Job& job);
Effort curves_effort(const Machine& machine, const Job& job);
Work curves_work(const Machine& machine, const Job& job);
Effort walk_effort(const Machine& machine, const Job& job);
Work walk_work(const Machine& machine, const Job& job);

}  // namespace kperc::cpu
