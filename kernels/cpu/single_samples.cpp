#include "kernels/cpu/single_samples.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>
#include <numeric>

#include "kperc/error.hpp"
#include "src/base/threads.hpp"

namespace kperc::cpu {
namespace {

struct Sample {
  const Graph& graph;
  // With the stream of the graph's instance.
  const Job& job;
  std::uint64_t realization;
  SampleSpace& space;
};

// Calls work(sample, item, place) for `items` items of every realization of every instance. The
// place of its result is that of the instance's first point, plus its realization.
template <class Work>
void for_each_sample(std::span<SampleSpace> spaces, const Instances& instances, const Job& job,
                     std::size_t items, const Work& work) {
  const std::size_t cells = items * job.realizations;
  const auto do_cell = [&](const Graph& graph, std::size_t instance, std::size_t cell,
                           unsigned member) {
    if (job.stop != nullptr && job.stop->load(std::memory_order_relaxed)) throw Interrupted();
    Job own = job;
    own.stream.instance += instance;
    const std::size_t offset = cell % job.realizations;
    work(Sample{graph, own, job.first_realization + offset, spaces[member]},
         cell / job.realizations, instance * job.points.size() * job.realizations + offset);
  };
  if (instances.count >= std::min(spaces.size(), cells)) {
    share_work(spaces.size(), instances.count, [&](std::size_t instance, unsigned member) {
      const auto graph = instances.graph(job.stream.instance + instance);
      for (std::size_t cell = 0; cell < cells; ++cell) do_cell(*graph, instance, cell, member);
    });
    return;
  }
  for (std::uint32_t instance = 0; instance < instances.count; ++instance) {
    const auto graph = instances.graph(job.stream.instance + instance);
    share_work(spaces.size(), cells,
               [&](std::size_t cell, unsigned member) { do_cell(*graph, instance, cell, member); });
  }
}

std::span<const Link> first_links(const Graph& graph, std::uint64_t links) {
  return std::span(graph.links).first(std::min<std::uint64_t>(links, graph.links.size()));
}

// The curve of one realization, with the nodes' steps as `curve` has them.
template <class Step>
WalkedCurve<Step> draw_curve(const Sample& sample, const SteppedCurve& curve) {
  const NodeId nodes = sample.graph.nodes;
  const Point& top = curve.steps.back();
  auto* const joins = reinterpret_cast<Step*>(sample.space.joins.room_for(std::size_t{nodes} + 1));
  auto* const reinforced = reinterpret_cast<Step*>(sample.space.reinforced.room_for(nodes));
  sample.space.draws.fill(sample.job, curve.spared, sample.realization, std::span(joins, nodes));
  sample.space.draws.fill(sample.job, curve.reinforced, sample.realization,
                          std::span(reinforced, nodes));
  if (top.anchor != kNoNode) reinforced[top.anchor] = 0;
  for (NodeId node = 0; node < nodes; ++node) joins[node] = std::min(joins[node], reinforced[node]);
  return {.nodes = nodes,
          .links = first_links(sample.graph, top.links),
          .k = top.k,
          .steps = static_cast<std::uint32_t>(curve.steps.size()),
          .joins = joins,
          .reinforced = reinforced,
          .reinforcement_varies = !curve.reinforced.is_flat,
          .second = sample.job.second};
}

template <class Step>
std::span<const Sizes> walk_curve(const Sample& sample, const SteppedCurve& curve) {
  WalkedCurve<Step> walked = draw_curve<Step>(sample, curve);
  if (curve.spared.is_flat && curve.reinforced.is_flat) {
    std::vector<std::uint32_t>& counts = sample.space.link_counts;
    counts.clear();
    for (const Point& point : curve.steps)
      counts.push_back(first_links(sample.graph, point.links).size());
    walked.link_counts = counts;
  }
  return sample.space.walk.run(walked);
}

void count_drops(std::span<const Sizes> sizes, std::span<std::uint64_t> drops) {
  const auto add = [&](std::size_t size, std::uint64_t count) {
    std::atomic_ref(drops[size]).fetch_add(count, std::memory_order_relaxed);
  };
  // Nearly all are small, and threads would queue for their counters.
  std::array<std::uint32_t, 64> small{};
  for (std::size_t step = 1; step < sizes.size(); ++step) {
    const std::uint32_t drop = sizes[step].core - sizes[step - 1].core;
    if (drop < small.size()) {
      ++small[drop];
    } else {
      add(drop, 1);
    }
  }
  for (std::size_t size = 1; size < small.size(); ++size) {
    if (small[size] != 0) add(size, small[size]);
  }
}

// With the steps before the two removals in place of their names.
Descent find_extremes(std::span<const Sizes> sizes) {
  Descent found{.giant_sum = sizes[0].giant,
                .giant_ends = std::uint64_t{sizes.front().giant} + sizes.back().giant};
  for (std::uint32_t step = 1; step < sizes.size(); ++step) {
    const std::uint32_t drop = sizes[step].giant - sizes[step - 1].giant;
    found.at = drop >= found.jump ? step : found.at;
    found.jump = std::max(found.jump, drop);
    found.peak_at = sizes[step - 1].second >= found.peak ? step : found.peak_at;
    found.peak = std::max(found.peak, sizes[step - 1].second);
    found.giant_sum += sizes[step].giant;
  }
  return found;
}

// `top` is the one point at the top of the axis. Step s has s nodes spared, or s links.
Descent walk_descent(const Sample& sample, const SteppedCurve& top,
                     std::span<std::uint64_t> drops) {
  SampleSpace& space = sample.space;
  const NodeId nodes = sample.graph.nodes;
  const bool cuts = top.axis == Axis::kLinks;
  WalkedCurve<std::uint32_t> walked = draw_curve<std::uint32_t>(sample, top);
  walked.steps = (cuts ? walked.links.size() : nodes) + 1;
  walked.second = true;
  std::uint32_t* const joins = walked.joins;
  std::uint32_t* const reinforced = space.reinforced.room_for(nodes);
  std::span<const std::uint64_t> order;
  if (cuts) {
    space.link_counts.resize(walked.steps);
    std::iota(space.link_counts.begin(), space.link_counts.end(), 0);
    walked.link_counts = space.link_counts;
    for (NodeId node = 0; node < nodes; ++node) joins[node] *= walked.steps;
  } else if (sample.job.failure_ranks != nullptr) {
    (*sample.job.failure_ranks)(sample.realization, {joins, nodes});
    for (NodeId node = 0; node < nodes; ++node) ++joins[node];
  } else {
    order =
        space.draws.sorted_draws(sample.job.stream, Purpose::kFailure, sample.realization, nodes);
    for (NodeId rank = 0; rank < nodes; ++rank) joins[static_cast<NodeId>(order[rank])] = rank + 1;
  }
  for (NodeId node = 0; node < nodes; ++node) {
    reinforced[node] *= walked.steps;
    joins[node] = std::min(joins[node], reinforced[node]);
  }
  const std::span<const Sizes> sizes = space.walk.run(walked);
  if (!drops.empty()) count_drops(sizes, drops);
  Descent found = find_extremes(sizes);
  if (found.at > 0) found.duration = space.walk.rounds_at(found.at - 1);
  if (cuts) return found;
  for (std::uint32_t* const step : {&found.at, &found.peak_at}) {
    *step = order.empty() ? *step - 1 : static_cast<std::uint32_t>(order[*step - 1] >> 32);
  }
  return found;
}

}  // namespace

void walk_curves(std::span<SampleSpace> spaces, const Instances& instances, const Job& job,
                 std::span<const Curve> curves, std::span<Sizes> sizes) {
  std::vector<SteppedCurve> prepared;
  prepared.reserve(curves.size());
  for (const Curve& curve : curves) prepared.push_back(stepped(job, instances.nodes, curve));
  for_each_sample(
      spaces, instances, job, curves.size(),
      [&](const Sample& sample, std::size_t item, std::size_t place) {
        const std::vector<std::uint32_t>& points = curves[item].points;
        const std::span<const Sizes> found =
            points.size() <= std::numeric_limits<std::uint8_t>::max()
                ? walk_curve<std::uint8_t>(sample, prepared[item])
                : walk_curve<std::uint32_t>(sample, prepared[item]);
        for (std::size_t step = 0; step < found.size(); ++step) {
          sizes[place + std::size_t{points[points.size() - 1 - step]} * job.realizations] =
              found[step];
        }
      });
}

void walk_descents(std::span<SampleSpace> spaces, const Instances& instances, const Job& job,
                   Axis axis, std::span<Descent> found) {
  std::vector<SteppedCurve> tops;
  tops.reserve(job.points.size());
  for (Point point : job.points) {
    (axis == Axis::kLinks ? point.links : point.spared) =
        axis == Axis::kLinks ? kAllLinks : kCertain;
    tops.emplace_back(job, instances.nodes, axis, std::vector{point});
  }
  const std::size_t sizes = job.counts.size() / job.points.size();
  for_each_sample(spaces, instances, job, tops.size(),
                  [&](const Sample& sample, std::size_t point, std::size_t place) {
                    found[place + point * job.realizations] =
                        walk_descent(sample, tops[point], job.counts.subspan(point * sizes, sizes));
                  });
}

}  // namespace kperc::cpu
