// Each stage of the CPU backend on one full batch, and the memory limit to hold them against.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <random>
#include <string>

#include "kernels/cpu/label/label.hpp"
#include "kernels/cpu/planes/prune.hpp"
#include "kernels/cpu/planes/sample.hpp"
#include "src/graph/generators.hpp"

namespace kperc::cpu {
namespace {

struct StagePoint {
  const char* name;
  NodeId nodes;
  double p;
  double q;
};

constexpr StagePoint kStagePoints[] = {{"easy", 100'000, 0.7, 0.1},
                                       {"jump", 100'000, 0.3, 0.02},
                                       {"no-giant", 100'000, 0.1, 0.05},
                                       {"large", 1'000'000, 0.7, 0.1}};

// An Erdos-Renyi graph at c = 10, with K = 3.
struct Stages {
  explicit Stages(const StagePoint& at)
      : graph(
            std::make_shared<const Graph>(erdos_renyi(at.nodes, 5 * std::uint64_t{at.nodes}, {}))),
        point{3, threshold_of(at.p), threshold_of(at.q), graph->links.size()} {
    batch.turn_to(point, false);
  }

  void sample() { sample_nodes(batch, point, nullptr, false); }

  void report(benchmark::State& state) const {
    state.SetItemsProcessed(state.iterations() * kMaxLanes);
    if (batch.profile.links_visited == 0) return;
    state.counters["per_link"] = {static_cast<double>(batch.profile.links_visited),
                                  benchmark::Counter::kIsRate | benchmark::Counter::kInvert};
  }

  std::shared_ptr<const Graph> graph;
  Point point;
  Layout layout{*graph, 1};
  Workspace space{layout.extent(), {kMaxWords, 1, 1}};
  Job job{.network = one_graph(graph), .points = {&point, 1}, .realizations = kMaxLanes};
  Results results;
  Task task{job, 0, {job, 0}, results};
  Profile profile;
  Batch batch{layout, space, task, 0, kMaxWords, profile};
};

void time_sampling(benchmark::State& state, const StagePoint& at) {
  Stages stages(at);
  while (state.KeepRunning()) stages.sample();
  stages.report(state);
}

void time_pruning(benchmark::State& state, const StagePoint& at,
                  const std::function<Prune>& prune) {
  Stages stages(at);
  while (state.KeepRunning()) {
    state.PauseTiming();
    stages.sample();
    state.ResumeTiming();
    prune(stages.batch);
  }
  stages.report(state);
}

void time_labelling(benchmark::State& state, const StagePoint& at, bool counts_only) {
  Stages stages(at);
  stages.sample();
  prune_frontier(stages.batch);
  stages.profile = {};
  const LaneCounts core = stages.batch.count(stages.batch.alive);
  while (state.KeepRunning()) {
    if (counts_only) {
      benchmark::DoNotOptimize(stages.batch.count(stages.batch.alive));
    } else {
      benchmark::DoNotOptimize(label_components(stages.batch, core, nullptr));
    }
  }
  stages.report(state);
}

// What visiting a link cannot avoid: one read of a random cache line among one for each node.
void read_random_lines(benchmark::State& state) {
  constexpr std::size_t kAhead = 64;
  const auto nodes = static_cast<std::size_t>(state.range(0));
  const Buffer<Word> plane(nodes * kMaxWords);
  std::fill_n(plane.data(), nodes * kMaxWords, 1);
  const std::size_t links = 10 * nodes;
  const Buffer<NodeId> targets(links + kAhead);
  std::mt19937 random(1);
  std::generate_n(targets.data(), links + kAhead, [&] { return random() % nodes; });
  while (state.KeepRunning()) {
    Word sum = 0;
    for (std::size_t link = 0; link < links; ++link) {
      __builtin_prefetch(&plane[std::size_t{targets[link + kAhead]} * kMaxWords], 0, 2);
      sum += plane[std::size_t{targets[link]} * kMaxWords];
    }
    benchmark::DoNotOptimize(sum);
  }
  state.counters["per_link"] = {
      static_cast<double>(links),
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

BENCHMARK(read_random_lines)->Arg(100'000)->Arg(1'000'000)->Unit(benchmark::kMillisecond);

[[maybe_unused]] const bool kStagesRegistered = [] {
  for (const StagePoint& at : kStagePoints) {
    const auto add = [&](const std::string& stage, auto time, const auto&... arguments) {
      benchmark::RegisterBenchmark((at.name + ("/" + stage)).c_str(), time, at, arguments...)
          ->Unit(benchmark::kMillisecond);
    };
    add("sample", time_sampling);
    for (const PruningKernel& kernel : pruning_kernels()) {
      if (kernel.method == "walk") continue;
      add(std::string("prune/").append(kernel.name), time_pruning, kernel.prune);
    }
    add("label", time_labelling, false);
    add("count", time_labelling, true);
  }
  return true;
}();

}  // namespace
}  // namespace kperc::cpu
