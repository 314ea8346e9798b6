#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "kernels/cuda/curves/curve.hpp"
#include "kernels/cuda/planes/queue.hpp"
#include "kernels/method.hpp"

namespace kperc::gpu {
namespace {

// A column costs about as many sectors as this many points of 32 realizations in bits.
constexpr double kColumnCost = 15.5;
// About a gigabyte, which makes the late rounds' barriers a small part of the time.
constexpr std::uint64_t kAmpleCells = std::uint64_t{1} << 21;
constexpr std::uint64_t kMostCurveColumns = 1024;

// Part of a curve on one graph, as points of rising level.
struct Piece {
  std::uint32_t graph;
  std::vector<std::uint32_t> points;
};

// By their levels.
using Pieces = std::map<std::vector<Wide>, std::vector<Piece>>;

Pieces cut_into_pieces(const Work& work, const std::vector<Curve>& curves) {
  Pieces pieces;
  for (std::uint32_t graph = 0; graph < work.count; ++graph) {
    for (const Curve& curve : curves) {
      std::span<const std::uint32_t> rest = curve.points;
      for (auto left = ceil_div<std::size_t>(rest.size(), kMostSteps); left > 0; --left) {
        const auto piece = rest.first(rest.size() / left);
        rest = rest.subspan(piece.size());
        std::vector<std::uint32_t> points(piece.rbegin(), piece.rend());
        std::vector<Wide> levels(points.size());
        std::ranges::transform(points, levels.begin(), [&](auto index) -> Wide {
          const Point& point = work.job.points[index];
          return curve.axis == Axis::kLinks ? rules_of(work, graph, index).links
                                            : level_along(point, curve.axis);
        });
        pieces[levels].push_back({graph, std::move(points)});
      }
    }
  }
  return pieces;
}

CurveBatch carve_curves(Arena& arena, const Work& work, Axis axis, std::uint64_t columns,
                        std::uint32_t steps) {
  const Measures& wanted = work.job.measures;
  const std::uint64_t cells = columns * work.graphs.nodes;
  const std::uint64_t entries = axis == Axis::kLinks ? work.graphs.link_ids.size : 0;
  CurveBatch batch{.graph = work.graphs,
                   .sums_pairs = wanted.squares,
                   .labels_all = wanted.second || wanted.squares,
                   .counts_corona = wanted.corona,
                   .axis = axis,
                   .steps = steps,
                   .levels = arena.take<Wide>(kMostSteps),
                   .columns = arena.take<CurveColumn>(columns),
                   .link_steps = arena.take<std::uint8_t>(entries),
                   .joins = arena.take(cells * kCellWords),
                   .connects = arena.take(cells * kCellWords),
                   .reinforced = arena.take(axis == Axis::kReinforced ? cells * kCellWords : 0),
                   .others = arena.take((traits_of(work.job) & trait::kOtherK) != 0 ? cells : 0),
                   .awake = arena.take<std::uint8_t>(2 * cells),
                   .unsettled = arena.take<std::uint8_t>(columns * kWordLanes),
                   .forest = arena.take<Wide>(cells * kWordLanes),
                   .members = arena.take(cells * kWordLanes),
                   .due = arena.take<std::uint8_t>(cells * kWordLanes),
                   .tallies = arena.take(tally_sections(work.job) * columns * steps * kWordLanes),
                   .progress = arena.take(kCurveProgressWords),
                   .control = {.round_words = arena.take(kRoundWords)}};
  batch.layered_link_steps =
      work.graphs.layers > 1 ? arena.take<std::uint8_t>(entries) : batch.link_steps;
  return batch;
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

// Where levels count nodes, the ranks stand in the memory of the forest, which comes later.
CurveSampler queue_ranks(Device& device, const Work& work, const CurveBatch& batch,
                         const RankRows& rows, bool reinforces) {
  const bool exact = work.job.sampling == Sampling::kExact;
  const std::uint64_t size = batch.members.size;
  const Words forest{reinterpret_cast<std::uint32_t*>(batch.forest.data), 2 * size};
  const auto rank = [&](bool wanted, Purpose purpose, Words room) {
    if (wanted) rows.queue(device, work, purpose, room);
    return wanted ? room.constant() : ConstantWords{};
  };
  return {work.stream_of(0),
          work.schemes,
          {rank(exact && reinforces && !work.job.scheme, Purpose::kReinforcement, batch.members),
           rank(exact || work.job.attack, Purpose::kFailure, forest.slice(0, size)),
           rank(exact && batch.others.size != 0, Purpose::kOtherNeed, forest.slice(size, size))}};
}

// Fills the batch with columns from number `first`, which go by piece and word.
void queue_batch(const Resources& resources, const Work& work, const DeviceNeeds& needs,
                 CurveBatch batch, const Pieces::value_type& alike, std::uint64_t first) {
  const auto& [device, kernel, workspace, pipeline] = resources;
  const auto& [piece_levels, pieces] = alike;
  const Job& job = work.job;
  batch.layered = needs.on(work.graphs);
  batch.general = needs.general();
  batch.control = device.control(batch.control.round_words);
  std::vector<CurveColumn> columns;
  std::vector<Delivery> deliveries;
  RankRows ranks;
  std::uint32_t top_k = 0;
  bool reinforces = false;
  for (std::uint64_t column = 0; column < batch.columns.size; ++column) {
    const auto& [graph, points] = pieces[(first + column) / job.words()];
    const Strand strand = strand_of(job, points, (first + column) % job.words());
    const Point& last = job.points[points.back()];
    columns.push_back({draws_of(strand, last, ranks.row_of(graph, strand)),
                       rules_of(work, graph, points.back()), graph, finer_needs_of(last)});
    batch.thinned |= columns.back().rules.links < work.graphs.links;
    top_k = std::max(top_k, last.k);
    reinforces |= last.reinforced != 0;
    for (std::uint32_t step = 0; step < batch.steps; ++step) {
      deliveries.push_back(
          {(column * batch.steps + step) * kWordLanes + std::countr_zero(strand.lanes), strand,
           work.row_of(graph, points[step])});
    }
  }
  std::vector<Wide> levels = piece_levels;
  levels.resize(kMostSteps, ~Wide{0});

  pipeline.begin_step(std::uint64_t{batch.cells()} * batch.steps);
  device.zero(batch.tallies);
  device.upload(batch.levels, levels.data());
  device.upload(batch.columns, columns.data());
  pipeline.end_stage(nullptr);
  sample_curve(device, batch, queue_ranks(device, work, batch, ranks, reinforces));
  pipeline.end_stage(&Profile::sample_seconds);
  prune_curve(device, batch, top_k);
  pipeline.end_stage(&Profile::prune_seconds);
  if (batch.counts_corona) count_curve_corona(device, batch);
  pipeline.end_stage(&Profile::count_seconds);
  flood_curve(device, batch);
  pipeline.end_stage(&Profile::label_seconds);
  count_curve(device, batch);
  pipeline.end_stage(&Profile::count_seconds);
  label_curve_remainder(device, batch);
  pipeline.end_stage(&Profile::label_seconds);
  deliver(pipeline, work, batch.tallies, std::move(deliveries));
}

}  // namespace

double curves_cost(const Resources& resources, const Job& job) {
  if (!resources.kernel.yields_curves || job.network.nodes > kMostCells) return kBeyondLimits;
  double columns = 0;
  for (const Curve& curve : find_curves(job.points)) {
    // At a large K the links are many, and nearly every round reads them all.
    const std::uint32_t k = job.points[curve.points[0]].k;
    columns += static_cast<double>(ceil_div<std::size_t>(curve.points.size(), kMostSteps)) *
               (k > 16 ? k / 8.0 : 1);
  }
  return kColumnCost * columns * static_cast<double>(job.words());
}

void queue_curves(const Resources& resources, const Work& work) {
  const std::vector<Curve> curves = find_curves(work.job.points);
  const Axis axis = curves.front().axis;
  const Pieces pieces = cut_into_pieces(work, curves);
  const DeviceNeeds needs(resources.device, work);

  std::uint64_t wanted = 0;
  std::uint32_t steps = 0;
  for (const auto& [levels, alike] : pieces) {
    wanted = std::max(wanted, alike.size() * work.job.words());
    steps = std::max<std::uint32_t>(steps, levels.size());
  }
  wanted = std::min(
      {wanted, ceil_div<std::uint64_t>(kAmpleCells, work.graphs.nodes), kMostCurveColumns});
  Words memory;
  Buffer<> room = room_for_ranking(resources.device, work,
                                   work.job.attack || work.job.sampling == Sampling::kExact);
  const std::uint64_t capacity =
      reserve_curves(resources.workspace, work, axis, wanted, steps, memory);
  room = {};
  if (capacity == 0) throw OutOfDeviceMemory("no whole curve fits the GPU's memory");

  for (const auto& alike : pieces) {
    const std::uint64_t all = alike.second.size() * work.job.words();
    for (std::uint64_t first = 0; first < all; first += capacity) {
      Arena arena(memory);
      queue_batch(
          resources, work, needs,
          carve_curves(arena, work, axis, std::min(capacity, all - first), alike.first.size()),
          alike, first);
    }
  }
}

}  // namespace kperc::gpu
