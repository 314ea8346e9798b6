// Goes down a curve on all lanes at once, each point pruning on from the core of the last, until
// sweeping the rest one realization at a time looks cheaper.
#include "kernels/cpu/run_curve.hpp"

#include <algorithm>
#include <vector>

#include "kernels/cpu/costs.hpp"
#include "kernels/cpu/label.hpp"
#include "kernels/cpu/sample.hpp"
#include "kernels/cpu/sweep.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc::cpu {
namespace {

LaneSizes run_point(Batch& batch, Prune* prune, const Point& point, const Point* above) {
  Stopwatch stopwatch;
  batch.keep_links(point.links);
  sample_nodes(batch, point, above);
  batch.profile.sample_seconds += stopwatch.lap();
  // Any k above the top degree removes the same nodes, and a small one is cheaper to count to.
  if (point.k > 0) prune(batch, std::min(point.k, batch.layout.max_degree + 1));
  batch.profile.prune_seconds += stopwatch.lap();
  return label_components(batch);
}

}  // namespace

void run_curve(Batch& batch, const PruningKernel& kernel, const Curve& curve,
               std::span<Sizes> sizes) {
  const Job& job = batch.job;
  const auto result = [&](std::size_t step, unsigned lane) -> Sizes& {
    return sizes[std::size_t{curve.points[step]} * job.realizations + batch.realization(lane) -
                 job.first_realization];
  };
  std::vector<Point> points;
  points.reserve(curve.points.size());
  for (const std::uint32_t index : curve.points) points.push_back(job.points[index]);

  double point_cost = 2 * cost::of_full_round(batch) + cost::of_lane_pass(batch);
  double alive = 1;
  std::size_t step = 0;
  // A sweep neither follows failure ranks nor counts nodes.
  const bool can_sweep = job.failure_ranks == nullptr && job.counts.empty();
  Prune* const prune = kernel.prune != nullptr ? kernel.prune : prune_frontier;
  for (; step < points.size() && !(can_sweep && kernel.sweeps == Sweeps::kAlways); ++step) {
    const std::size_t left = points.size() - step;
    if (can_sweep && kernel.sweeps == Sweeps::kWhenCheaper && left > 1 &&
        point_cost * static_cast<double>(left) > sweep_cost(batch, alive)) {
      break;
    }
    batch.cost = 0;
    const LaneSizes found =
        run_point(batch, prune, points[step], step == 0 ? nullptr : &points[step - 1]);
    // One dear point, as at a jump, says little about the next.
    point_cost = (point_cost + batch.cost) / 2;
    alive = 0;
    for (unsigned lane = 0; lane < batch.words * kWordLanes; ++lane) {
      if (!batch.lanes.has(lane)) continue;
      result(step, lane) = found[lane];
      alive += found[lane].core;
    }
    alive /= static_cast<double>(batch.layout.nodes + 1) * batch.lanes.size();
  }
  if (step == points.size()) return;
  sweep_curve(batch, std::span(points).subspan(step), curve.axis,
              [&](unsigned lane, std::span<const Sizes> found) {
                for (std::size_t at = 0; at < found.size(); ++at)
                  result(step + at, lane) = found[at];
              });
}

}  // namespace kperc::cpu
