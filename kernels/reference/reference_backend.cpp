#include <algorithm>
#include <utility>

#include "kernels/backend.hpp"
#include "kernels/reference/reference.hpp"
#include "kperc/error.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc {
namespace {

using reference::Configuration;
using reference::Outcome;

void add_cascade(const Outcome& outcome, std::vector<RoundLosses>& cascade) {
  std::vector<std::uint32_t> lost(outcome.details.duration + 1);
  for (const std::uint32_t round : outcome.rounds) {
    if (round != reference::kNeverRemoved) ++lost[round];
  }
  cascade.resize(std::max(cascade.size(), lost.size()));
  std::uint64_t alive = outcome.rounds.size();
  for (std::size_t round = 0; round < lost.size(); alive -= lost[round++])
    cascade[round].add(alive, alive - lost[round]);
}

void record(const Job& job, std::size_t row, std::uint64_t realization,
            const Configuration& configuration, const Outcome& outcome, Results& results) {
  const Measures& wanted = job.measures;
  const std::size_t cell = row * job.realizations + realization - job.first_realization;
  const auto& [core, giant, second] = outcome.sizes;
  results.sizes[cell] = {core, giant, wanted.second ? second : 0};
  if (wanted.duration) results.details[cell].duration = outcome.details.duration;
  if (wanted.corona) results.details[cell].corona = outcome.details.corona;
  if (wanted.squares) results.details[cell].squares = outcome.details.squares;
  if (wanted.cascade) add_cascade(outcome, results.cascades[row]);
  const std::size_t nodes = job.network.nodes;
  for (NodeId node = 0; wanted.node_counts && node < nodes; ++node) {
    NodeCounts& counts = results.node_counts[row * nodes + node];
    counts.in_core += outcome.in_core[node] ? 1 : 0;
    counts.in_giant += outcome.in_giant[node] ? 1 : 0;
    counts.standing += outcome.rounds[node] != 0 ? 1 : 0;
  }
  const std::size_t word = row * job.words() + realization / kWordLanes - job.first_word();
  for (NodeId node = 0; wanted.cores && node < nodes; ++node) {
    const std::uint32_t in_core = (outcome.in_core[node] ? 1U : 0U) << realization % kWordLanes;
    const std::uint32_t ordinary = configuration.reinforced[node] ? 0 : in_core;
    CoreBits& bits = results.cores[word * nodes + node];
    bits.in_core |= in_core;
    bits.ordinary |= ordinary;
    bits.other |= configuration.other[node] ? ordinary : 0;
  }
}

class ReferenceBackend final : public Backend {
 public:
  [[nodiscard]] std::string describe() const override { return "one thread, serial"; }

  [[nodiscard]] Approach approach(const Job& /*job*/) const override { return {kMethod}; }

  std::string_view run(const Job& job, Results& results) override {
    results.reset(job);
    for (std::uint32_t index = 0; index < job.network.count; ++index) {
      const Instance instance(job, index);
      for (std::size_t point = 0; point < job.points.size(); ++point) {
        for (std::uint32_t offset = 0; offset < job.realizations; ++offset) {
          job.throw_if_stopped();
          run_one(job, instance, index * job.points.size() + point, offset, results);
        }
      }
    }
    return kMethod;
  }

  Profile take_profile() override { return std::exchange(profile_, {}); }

 private:
  static constexpr std::string_view kMethod = "serial";

  void run_one(const Job& job, const Instance& instance, std::size_t row, std::uint32_t offset,
               Results& results) {
    const std::size_t index = row % job.points.size();
    const Point& point = instance.points[index];
    const std::uint64_t realization = job.first_realization + offset;
    if (job.measures.descent) {
      const std::size_t sizes = results.drops.size() / job.points.size();
      results.descents[row * job.realizations + offset] =
          reference::descend(job, instance, point, realization,
                             std::span(results.drops).subspan(index * sizes, sizes));
      return;
    }
    if (graph_ != instance.graph || rows_.targets.size() != 2 * point.links) {
      graph_ = nullptr;
      rows_ = {};
      rows_ = build_csr(*instance.graph, point.links);
      graph_ = instance.graph;
    }
    Stopwatch stopwatch;
    const Configuration configuration = reference::sample(job, instance, point, realization);
    profile_.sample_seconds += stopwatch.lap();
    record(job, row, realization, configuration,
           reference::percolate(rows_, point.k, configuration, job.mutual), results);
    profile_.prune_seconds += stopwatch.lap();
  }

  // Whose rows these are.
  std::shared_ptr<const Graph> graph_;
  Csr rows_;
  Profile profile_;
};

}  // namespace

std::unique_ptr<Backend> make_reference_backend(const BackendOptions& options) {
  if (!options.kernel.empty() && options.kernel != "serial") {
    throw UsageError("the reference backend has no kernel '" + options.kernel + "', only serial");
  }
  return std::make_unique<ReferenceBackend>();
}

}  // namespace kperc
