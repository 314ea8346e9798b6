// Time to generate each family at a mean degree near 10; it should grow linearly with the size.
#include <benchmark/benchmark.h>

#include "src/options/check.hpp"

namespace kperc {
namespace {

void generate_graph(benchmark::State& state, Parameters parameters) {
  const auto nodes = static_cast<NodeId>(state.range(0));
  parameters.nodes = {nodes};
  const GraphSource source = source_of(checked_settings({parameters}, {}));
  std::int64_t links = 0;
  std::uint32_t instance = 0;
  while (state.KeepRunning()) {
    links += static_cast<std::int64_t>(source.graph(nodes, instance++)->links.size());
  }
  state.SetItemsProcessed(links);
}

void graph_sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->RangeMultiplier(10)->Range(100'000, 10'000'000)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(generate_graph, er, Parameters{.model = "er", .c = {10}})->Apply(graph_sizes);
BENCHMARK_CAPTURE(generate_graph, rr, Parameters{.model = "rr", .degree = 10})->Apply(graph_sizes);
BENCHMARK_CAPTURE(generate_graph, sf, Parameters{.model = "sf", .gamma = 2.5, .kmin = 4})
    ->Apply(graph_sizes);
BENCHMARK_CAPTURE(generate_graph, static, Parameters{.model = "static", .c = {10}, .gamma = 2.5})
    ->Apply(graph_sizes);

}  // namespace
}  // namespace kperc
