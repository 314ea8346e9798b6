#include <algorithm>
#include <utility>

#include "kernels/cuda/planes/step.hpp"

namespace kperc::gpu {
namespace {

// Words for each resident thread: enough to make barriers and launches a small part of a step, and
// the point past which a larger batch only takes more memory.
constexpr std::uint64_t kBusyWords = 16;
constexpr std::uint64_t kAmpleWords = 128;
constexpr std::uint64_t kMostColumns = 4096;
constexpr std::uint32_t kMostPlainQuadK = 16;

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

Step plan_step(const Work& work, const Shape& shape, std::uint32_t first_graph,
               std::span<const Strand> strands, std::size_t number, RankRows& ranks) {
  Step step{std::vector<BandDraws>(shape.entries()),
            std::vector<BandRules>(shape.entries()),
            std::vector<FinerNeeds>(shape.columns()),
            {}};
  for (std::uint32_t column = 0; column < shape.columns(); ++column) {
    // An idle column has the rules of the one before it, which keeps them in quads.
    if (column > 0) {
      step.rules[column] = step.rules[column - 1];
      step.finer[column] = step.finer[column - 1];
    }
    if (column % shape.graph_columns >= strands.size()) continue;
    const Strand& strand = strands[column % shape.graph_columns];
    const std::uint32_t graph = first_graph + shape.graph_of(column);
    const std::uint32_t rank_row = work.job.attack ? ranks.row_of(graph, strand) : 0;
    for (std::uint32_t band = 0; band < shape.bands; ++band) {
      const std::size_t along = number * shape.bands + band;
      if (along >= strand.points.size()) break;
      const Point& point = work.job.points[strand.points[along]];
      step.draws[shape.entry(column, band)] = draws_of(strand, point, rank_row);
      step.rules[shape.entry(column, band)] = rules_of(work, graph, strand.points[along]);
      step.finer[column] = finer_needs_of(point);
      step.deliveries.push_back({column * kWordLanes + (band << shape.band_shift), strand,
                                 work.row_of(graph, strand.points[along])});
    }
  }
  return step;
}

// Sets what lets the kernels take shorter ways.
void summarize(const Step& step, const DeviceNeeds& needs, Batch& batch) {
  batch.thinned = false;
  batch.thinned_by_band = false;
  batch.in_quads = batch.shape.width() >= 4;
  batch.top_k = 0;
  for (std::uint32_t entry = 0; entry < step.rules.size(); ++entry) {
    if (step.draws[entry].lanes == 0) continue;
    const BandRules& rules = step.rules[entry];
    const std::uint32_t column = entry % batch.shape.columns();
    batch.thinned |= rules.links < batch.graph.links;
    batch.thinned_by_band |= rules.links < step.rules[column].links;
    batch.in_quads &=
        rules == step.rules[column / 4 * 4] && step.finer[column] == step.finer[column / 4 * 4];
    batch.top_k = std::max(batch.top_k, needs.top(rules.k, step.finer[column]));
  }
  // Only the general kernels have the registers to count quads that far.
  batch.general = needs.general() || (batch.in_quads && batch.top_k > kMostPlainQuadK);
}

// Takes all the strands down their curves, on `footprint.graphs` graphs from `first_graph`.
void queue_strands(const Resources& resources, const Work& work, const DeviceNeeds& needs,
                   const Schedule& schedule, const Footprint& footprint, std::uint32_t first_graph,
                   std::uint32_t capacity) {
  // Rounds are counted from the failure, and not from the core of another point.
  const bool continues = !work.job.measures.duration && !work.job.measures.cascade;
  const std::uint64_t skipped =
      work.schemes.size == 0 ? 0 : std::uint64_t{first_graph} * work.graphs.nodes;
  std::vector<Strand> strands;
  RankRows ranked;
  for (std::uint64_t next = 0; next < schedule.strands();) {
    strands.clear();
    while (strands.size() < capacity && next < schedule.strands())
      strands.push_back(schedule.strand(next++));
    Layout layout = resources.workspace.layout(footprint, strands.size());
    layout.batch.graph = work.graphs.from(first_graph);
    layout.batch.layered = needs.on(layout.batch.graph);
    Sampler sampler{.stream = work.stream_of(first_graph),
                    .exact = work.job.sampling == Sampling::kExact,
                    .scheme = work.schemes.slice(skipped, work.schemes.size - skipped),
                    .failure_ranks = layout.failure_ranks.constant()};
    RankRows ranks;
    for (std::size_t number = 0; number < schedule.steps(strands.front().points); ++number) {
      Step step = plan_step(work, layout.batch.shape, first_graph, strands, number, ranks);
      if (ranks != ranked)
        (ranked = ranks).queue(resources.device, work, Purpose::kFailure, layout.failure_ranks);
      summarize(step, needs, layout.batch);
      queue_step(resources, work, layout, std::move(step), sampler);
      if (continues) sampler.redraw = redraw_along(schedule.axis());
    }
  }
}

void queue_along(const Resources& resources, const Work& work, const DeviceNeeds& needs,
                 const std::vector<Curve>& curves) {
  const Job& job = work.job;
  const NodeId nodes = work.graphs.nodes;
  const Schedule schedule(job, curves, busy_columns(resources.device, nodes));
  Footprint footprint{.graph = work.graphs,
                      .kernel = resources.kernel,
                      .bands = schedule.bands(),
                      .band_lanes = schedule.band_lanes(),
                      .traits = traits_of(job),
                      .tally_sections = tally_sections(job),
                      .words = job.words()};
  const auto wanted = static_cast<std::uint32_t>(std::min<std::uint64_t>(
      schedule.strands(), columns_for(resources.device, nodes, kAmpleWords)));
  Buffer<> room = room_for_ranking(resources.device, work, job.attack != nullptr);
  // Graphs share a batch only if each can have all its columns.
  footprint.graphs = std::min<std::uint32_t>(work.count, kMostColumns / wanted);
  while (footprint.graphs > 1 && !resources.workspace.fits(footprint, wanted))
    footprint.graphs = ceil_div(footprint.graphs, 2U);
  const std::uint32_t capacity = resources.workspace.reserve(footprint, wanted);
  room = {};
  for (std::uint32_t first = 0; first < work.count; first += footprint.graphs) {
    footprint.graphs = std::min(footprint.graphs, work.count - first);
    const Words counts = resources.workspace.layout(footprint, capacity).node_counts;
    resources.device.zero(counts);
    queue_strands(resources, work, needs, schedule, footprint, first, capacity);
    for (std::size_t graph = 0; counts.size != 0 && graph < footprint.graphs; ++graph) {
      resources.pipeline.fetch_to(
          &work.results.node_counts[work.row_of(first + graph, curves[0].points[0]) * nodes],
          Array<NodeCounts>{reinterpret_cast<NodeCounts*>(counts.data) + graph * nodes, nodes});
    }
  }
}

}  // namespace

std::uint32_t busy_columns(const Device& device, NodeId nodes) {
  return columns_for(device, nodes, kBusyWords);
}

double points_cost(const Resources& /*resources*/, const Job& job) {
  // Few realizations share their word with further points.
  return static_cast<double>(job.points.size() * job.words()) *
         (job.realizations < 8 ? job.realizations / double{kWordLanes} : 1);
}

void queue_points(const Resources& resources, const Work& work) {
  const Job& job = work.job;
  const DeviceNeeds needs(resources.device, work);
  if (!job.measures.node_counts && !job.measures.cores) {
    queue_along(resources, work, needs, find_curves(job.points));
    return;
  }
  // Results by node are large, so the device holds those of one point at a time.
  for (std::uint32_t point = 0; point < job.points.size(); ++point)
    queue_along(resources, work, needs, {{.points = {point}}});
}

}  // namespace kperc::gpu
