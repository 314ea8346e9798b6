#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

#include "kernels/cuda/graph/orders.hpp"
#include "kernels/cuda/label/label.hpp"
#include "kernels/cuda/planes/queue.hpp"
#include "kernels/cuda/planes/sample.hpp"
#include "kernels/cuda/planes/schedule.hpp"

namespace kperc::gpu {
namespace {

// Words for each resident thread: enough to make barriers and launches a small part of a step, and
// the point past which a larger batch only takes more memory.
constexpr std::uint64_t kBusyWords = 16;
constexpr std::uint64_t kAmpleWords = 128;
constexpr std::uint64_t kMostColumns = 4096;

// Whole tiles, and at least one even on a huge graph, because wide rows use all of each sector.
std::uint32_t columns_for(const Device& device, NodeId nodes, std::uint64_t words_per_thread) {
  const std::uint64_t tile_words = std::uint64_t{kWarpThreads} * std::max(nodes, 1U);
  const std::uint64_t tiles = ceil_div(words_per_thread * device.resident_threads(), tile_words);
  return static_cast<std::uint32_t>(std::min(tiles * kWarpThreads, kMostColumns));
}

Redraw redraw_along(Axis axis) {
  if (axis == Axis::kSpared) return Redraw::kSpared;
  return axis == Axis::kReinforced ? Redraw::kReinforced : Redraw::kNothing;
}

// The points that a batch's bands hold in one step.
struct Step {
  std::vector<BandDraws> draws;
  std::vector<BandRules> rules;
  std::vector<Pipeline::Delivery> deliveries;
};

Step plan_step(const Work& work, const Shape& shape, std::uint32_t first_graph,
               std::span<const Strand> strands, std::size_t number) {
  const std::size_t entries = std::size_t{shape.columns()} * shape.bands;
  Step step{std::vector<BandDraws>(entries), std::vector<BandRules>(entries), {}};
  for (std::uint32_t column = 0; column < shape.columns(); ++column) {
    // An idle column has the rules of the one before it, which keeps them in quads.
    if (column > 0) step.rules[column] = step.rules[column - 1];
    if (column % shape.graph_columns >= strands.size()) continue;
    const Strand& strand = strands[column % shape.graph_columns];
    for (std::uint32_t band = 0; band < shape.bands; ++band) {
      const std::size_t along = number * shape.bands + band;
      if (along >= strand.points.size()) break;
      const Point& point =
          work.points_of(first_graph + shape.graph_of(column))[strand.points[along]];
      const std::uint32_t entry = shape.entry(column, band);
      step.draws[entry] = {strand.index, point.spared, point.reinforced, strand.lanes,
                           point.anchor};
      step.rules[entry] = {point.k, static_cast<std::uint32_t>(
                                        std::min<std::uint64_t>(point.links, work.graphs.links))};
      step.deliveries.push_back(
          {column * kWordLanes + (band << shape.band_shift),
           static_cast<std::uint32_t>(std::popcount(strand.lanes)),
           &work.results.sizes[work.cell_of(first_graph + shape.graph_of(column),
                                            strand.points[along], strand.first_realization())]});
    }
  }
  return step;
}

// Sets what lets the kernels take shorter ways.
void summarize(const Step& step, Batch& batch) {
  batch.thinned = false;
  batch.thinned_by_band = false;
  batch.in_quads = batch.shape.width() >= 4;
  batch.top_k = 0;
  for (std::uint32_t entry = 0; entry < step.rules.size(); ++entry) {
    if (step.draws[entry].lanes == 0) continue;
    const BandRules& rules = step.rules[entry];
    const BandRules& of_quad = step.rules[entry % batch.shape.columns() / 4 * 4];
    batch.thinned |= rules.links < batch.graph.links;
    batch.thinned_by_band |= rules.links < step.rules[entry % batch.shape.columns()].links;
    batch.in_quads &= rules.k == of_quad.k && rules.links == of_quad.links;
    batch.top_k = std::max(batch.top_k, rules.k);
  }
}

void queue_step(const Resources& resources, Layout& layout, const Step& step,
                const Sampler& sampler, bool second) {
  const auto& [device, kernel, workspace, pipeline] = resources;
  Batch& batch = layout.batch;
  summarize(step, batch);
  pipeline.begin_step(batch.shape.words(),
                      step.draws.size() * (sizeof(BandDraws) + sizeof(BandRules)), batch.tallies);
  pipeline.send(batch.draws, step.draws);
  pipeline.send(batch.rules, step.rules);
  pipeline.end_stage(nullptr);

  Arena scratch(layout.scratch);
  sample(device, batch, sampler, scratch);
  pipeline.end_stage(&Profile::sample_seconds);
  kernel.prune(device, batch, scratch);
  pipeline.end_stage(&Profile::prune_seconds);
  const LabelArrays labels = LabelArrays::carve(scratch, batch.shape);
  flood(device, batch, labels);
  pipeline.end_stage(&Profile::label_seconds);
  count(device, batch, labels);
  pipeline.end_stage(&Profile::count_seconds);
  const bool counts_nodes = layout.node_counts.size != 0;
  label_remainder(device, batch, labels,
                  counts_nodes ? Labelling::kWinners
                  : second     ? Labelling::kSecond
                               : Labelling::kLargest);
  if (counts_nodes) count_by_node(device, batch, labels, layout.node_counts);
  pipeline.end_stage(&Profile::label_seconds);
  pipeline.end_step(batch.tallies, step.deliveries);
}

void rank_failures(Device& device, const Work& work, std::span<const Strand> strands,
                   const Needs& needs, std::uint32_t graph, Words rows) {
  const std::uint64_t nodes = needs.graph.nodes;
  for (std::size_t column = 0; column * needs.band_lanes * nodes < rows.size; ++column) {
    const auto lanes = static_cast<std::uint32_t>(std::popcount(strands[column].lanes));
    rank_nodes(device, work, {graph, 1, strands[column].first_realization(), lanes},
               Purpose::kFailure, rows.slice(column * needs.band_lanes * nodes, lanes * nodes));
  }
}

// Takes all the strands down their curves, on `needs.graphs` graphs from `first_graph`.
void queue_strands(const Resources& resources, const Work& work, const Schedule& schedule,
                   const Needs& needs, std::uint32_t first_graph, std::uint32_t capacity) {
  const Job& job = work.job;
  std::vector<Strand> strands;
  std::optional<std::uint64_t> ranked_from;
  for (std::uint64_t next = 0; next < schedule.strands();) {
    strands.clear();
    while (strands.size() < capacity && next < schedule.strands())
      strands.push_back(schedule.strand(next++));
    Layout layout = resources.workspace.layout(needs, strands.size());
    layout.batch.graph = work.graphs.from(first_graph);
    Sampler sampler{
        .stream = work.stream_of(first_graph),
        .exact = needs.exact,
        .ranks = job.scheme ? work.schemes.slice(first_graph * work.graphs.nodes, work.graphs.nodes)
                            : ConstantWords(),
        .failure_ranks = layout.failure_ranks.constant(),
        .attacked_columns =
            static_cast<std::uint32_t>(std::min(needs.attacked_words, strands.size()))};
    // Batches never grow, so one that starts with the same word finds its ranks in place.
    if (std::exchange(ranked_from, strands.front().index) != strands.front().index) {
      rank_failures(resources.device, work, strands, needs, first_graph, layout.failure_ranks);
    }
    for (std::size_t step = 0; step < schedule.steps(strands.front().points); ++step) {
      queue_step(resources, layout, plan_step(work, layout.batch.shape, first_graph, strands, step),
                 sampler, job.measures.second);
      sampler.redraw = redraw_along(schedule.axis());
    }
  }
}

}  // namespace

std::uint32_t busy_columns(const Device& device, NodeId nodes) {
  return columns_for(device, nodes, kBusyWords);
}

double points_cost(const Resources& /*resources*/, const Job& job) {
  return static_cast<double>(job.points.size());
}

void queue_points(const Resources& resources, const Work& work) {
  const Job& job = work.job;
  const Schedule schedule(job, busy_columns(resources.device, work.graphs.nodes));
  Needs needs{.graph = work.graphs,
              .kernel = resources.kernel,
              .bands = schedule.bands(),
              .band_lanes = schedule.band_lanes(),
              .exact = job.sampling == Sampling::kExact,
              .counts_nodes = job.measures.node_counts,
              .attacked_words = !job.attack ? 0 : words_of(job)};
  const std::uint32_t ample = columns_for(resources.device, work.graphs.nodes, kAmpleWords);
  const auto wanted =
      static_cast<std::uint32_t>(std::min<std::uint64_t>(schedule.strands(), ample));
  // Graphs share a batch only if each can have all its columns.
  if (!job.scheme && !job.attack)
    needs.graphs = std::min<std::uint32_t>(work.count, kMostColumns / wanted);
  while (needs.graphs > 1 && !resources.workspace.fits(needs, wanted))
    needs.graphs = ceil_div(needs.graphs, 2U);
  const std::uint32_t capacity = resources.workspace.reserve(needs, wanted);
  const Layout shared = resources.workspace.layout(needs, capacity);
  resources.device.zero(shared.node_counts);
  for (std::uint32_t first = 0; first < work.count; first += needs.graphs) {
    needs.graphs = std::min(needs.graphs, work.count - first);
    queue_strands(resources, work, schedule, needs, first, capacity);
  }
  if (!needs.counts_nodes) return;
  // This wait can be interrupted.
  resources.pipeline.finish();
  std::vector<std::uint32_t> counts(shared.node_counts.size);
  resources.device.download(counts.data(), shared.node_counts);
  resources.device.wait();
  for (NodeId node = 0; node < work.graphs.nodes; ++node)
    work.results.node_counts[node] = {counts[2 * node], counts[2 * node + 1]};
}

}  // namespace kperc::gpu
