#include <algorithm>
#include <bit>
#include <map>

#include "kernels/cuda/curves/curve.hpp"
#include "kernels/cuda/planes/queue.hpp"
#include "kernels/cuda/planes/schedule.hpp"

namespace kperc::gpu {
namespace {

// A column costs about as many sectors as this many points of 32 realizations in bits.
constexpr std::uint64_t kLeastPoints = 16;
constexpr std::uint64_t kLeastRealizations = 8;
// About a gigabyte, which makes the late rounds' barriers a small part of the time.
constexpr std::uint64_t kAmpleCells = std::uint64_t{1} << 21;
constexpr std::uint64_t kMostCurveColumns = 1024;

// Pieces of curves, each as points of rising level, by those levels.
using Pieces = std::map<std::vector<Wide>, std::vector<std::vector<std::uint32_t>>>;

Pieces cut_into_pieces(const Job& job, const std::vector<Curve>& curves) {
  Pieces pieces;
  for (const Curve& curve : curves) {
    std::span<const std::uint32_t> rest = curve.points;
    for (std::size_t left = ceil_div<std::size_t>(rest.size(), kMostSteps); left > 0; --left) {
      const auto piece = rest.first(rest.size() / left);
      rest = rest.subspan(piece.size());
      std::vector<std::uint32_t> points(piece.rbegin(), piece.rend());
      std::vector<Wide> levels(points.size());
      std::ranges::transform(points, levels.begin(), [&](auto point) {
        return level_along(job.points[point], curve.axis);
      });
      pieces[levels].push_back(std::move(points));
    }
  }
  return pieces;
}

struct CurveLayout {
  // At the same place in every batch of a job.
  ConstantWords ranks;
  CurveBatch batch;
};

CurveLayout carve_curves(Arena& arena, const Work& work, Axis axis, std::uint64_t columns,
                         std::uint32_t steps) {
  const std::uint64_t cells = columns * work.graphs.nodes;
  return {
      work.schemes,
      {.graph = work.graphs,
       .axis = axis,
       .steps = steps,
       .levels = arena.take<Wide>(kMostSteps),
       .columns = arena.take<CurveColumn>(columns),
       .link_steps = arena.take<std::uint8_t>(axis == Axis::kLinks ? work.graphs.link_ids.size : 0),
       .joins = arena.take(cells * kCellWords),
       .connects = arena.take(cells * kCellWords),
       .reinforced = arena.take(axis == Axis::kReinforced ? cells * kCellWords : 0),
       .awake = arena.take<std::uint8_t>(2 * cells),
       .unsettled = arena.take<std::uint8_t>(columns * kWordLanes),
       .forest = arena.take<Wide>(cells * kWordLanes),
       .members = arena.take(cells * kWordLanes),
       .due = arena.take<std::uint8_t>(cells * kWordLanes),
       .tallies = arena.take(kTallies * columns * steps * kWordLanes),
       .progress = arena.take(kCurveProgressWords),
       .control = {.round_words = arena.take(kRoundWords)}}};
}

// Returns how many of `wanted` columns there is room for in `memory`, which may be none.
std::uint64_t reserve_curves(Workspace& workspace, const Work& work, Axis axis,
                             std::uint64_t wanted, std::uint32_t steps, Words& memory) {
  for (; wanted > 0; wanted /= 2) {
    Arena measure;
    carve_curves(measure, work, axis, wanted, steps);
    if (measure.used_words() > workspace.affordable_words()) continue;
    memory = workspace.reserve_words(measure.used_words());
    if (memory.size != 0) break;
  }
  return wanted;
}

// Fills the batch with columns from number `first`, which go by graph, piece and word.
void queue_batch(const Resources& resources, const Work& work, CurveLayout layout,
                 const Pieces::value_type& alike, std::uint64_t first) {
  const auto& [device, kernel, workspace, pipeline] = resources;
  const auto& [piece_levels, pieces] = alike;
  const Job& job = work.job;
  CurveBatch& batch = layout.batch;
  batch.control = device.control(batch.control.round_words);
  std::vector<CurveColumn> columns;
  std::vector<Pipeline::Delivery> deliveries;
  std::uint32_t top_k = 0;
  for (std::uint64_t column = 0; column < batch.columns.size; ++column) {
    const std::uint64_t piece = (first + column) / words_of(job);
    const auto graph = static_cast<std::uint32_t>(piece / pieces.size());
    const Strand strand =
        strand_of(job, pieces[piece % pieces.size()], (first + column) % words_of(job));
    const Point& last = job.points[strand.points.back()];
    const auto links =
        static_cast<std::uint32_t>(std::min<std::uint64_t>(last.links, work.graphs.links));
    columns.push_back({{strand.index, last.spared, last.reinforced, strand.lanes, last.anchor},
                       {last.k, links},
                       graph});
    batch.thinned |= links < work.graphs.links;
    top_k = std::max(top_k, last.k);
    for (std::uint32_t step = 0; step < batch.steps; ++step) {
      deliveries.push_back(
          {(column * batch.steps + step) * kWordLanes + std::countr_zero(strand.lanes),
           static_cast<std::uint32_t>(std::popcount(strand.lanes)),
           &work.results
                .sizes[work.cell_of(graph, strand.points[step], strand.first_realization())]});
    }
  }
  std::vector<Wide> levels = piece_levels;
  levels.resize(kMostSteps, ~Wide{0});

  pipeline.begin_step(std::uint64_t{batch.cells()} * batch.steps,
                      levels.size() * sizeof(Wide) + columns.size() * sizeof(CurveColumn),
                      batch.tallies);
  pipeline.send(batch.levels, levels);
  pipeline.send(batch.columns, columns);
  pipeline.end_stage(nullptr);
  sample_curve(device, batch, work.stream_of(0), layout.ranks);
  pipeline.end_stage(&Profile::sample_seconds);
  prune_curve(device, batch, top_k);
  pipeline.end_stage(&Profile::prune_seconds);
  flood_curve(device, batch);
  pipeline.end_stage(&Profile::label_seconds);
  count_curve(device, batch);
  pipeline.end_stage(&Profile::count_seconds);
  label_curve_remainder(device, batch);
  pipeline.end_stage(&Profile::label_seconds);
  pipeline.end_step(batch.tallies, deliveries);
}

}  // namespace

double curves_cost(const Resources& resources, const Job& job) {
  if (!resources.kernel.yields_curves || job.network.nodes > kMostCells ||
      job.realizations < kLeastRealizations || (job.scheme && job.network.count > 1) ||
      std::ranges::any_of(job.points, [](const Point& point) { return point.k > kMostCurveK; })) {
    return kBeyondLimits;
  }
  return static_cast<double>(kLeastPoints * find_curves(job.points).size()) - 0.5;
}

void queue_curves(const Resources& resources, const Work& work) {
  const Job& job = work.job;
  const std::vector<Curve> curves = find_curves(job.points);
  const Axis axis = curves.front().axis;
  const Pieces pieces = cut_into_pieces(job, curves);

  const auto columns_of = [&](const Pieces::value_type& alike) {
    return work.count * alike.second.size() * words_of(job);
  };
  std::uint64_t wanted = 0;
  std::uint32_t steps = 0;
  for (const auto& alike : pieces) {
    wanted = std::max(wanted, columns_of(alike));
    steps = std::max<std::uint32_t>(steps, alike.first.size());
  }
  wanted = std::min(
      {wanted, ceil_div<std::uint64_t>(kAmpleCells, work.graphs.nodes), kMostCurveColumns});
  Words memory;
  const std::uint64_t capacity =
      reserve_curves(resources.workspace, work, axis, wanted, steps, memory);
  if (capacity == 0) throw OutOfDeviceMemory("no whole curve fits the GPU's memory");
  for (const auto& alike : pieces) {
    for (std::uint64_t first = 0; first < columns_of(alike); first += capacity) {
      Arena arena(memory);
      const std::uint64_t columns = std::min(capacity, columns_of(alike) - first);
      queue_batch(resources, work, carve_curves(arena, work, axis, columns, alike.first.size()),
                  alike, first);
    }
  }
}

}  // namespace kperc::gpu
