// The method `walk`: one realization at a time, down a curve and back up, straight from the list of
// links. It serves every descent, and is a shortcut for graphs that have few realizations.
#include <algorithm>
#include <array>
#include <atomic>
#include <limits>
#include <numeric>

#include "kernels/cpu/node_steps.hpp"
#include "kernels/cpu/rule.hpp"
#include "kernels/cpu/walk/link_walk.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc::cpu {
namespace {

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

// It serves one thread.
class Walker {
 public:
  // For each instance.
  void reset(const Task& task) {
    task_ = &task;
    needs_of_ = nullptr;
    draws_.reset(task, 1);
  }

  void walk(const SteppedCurve& curve, std::uint64_t realization, Profile& profile) {
    task_->job.throw_if_stopped();
    profile_ = &profile;
    stopwatch_.lap();
    if (task_->job.measures.descent) {
      descend(curve, realization);
    } else if (curve.points.size() <= std::numeric_limits<std::uint8_t>::max()) {
      walk_curve<std::uint8_t>(curve, realization);
    } else {
      walk_curve<std::uint32_t>(curve, realization);
    }
  }

 private:
  // All but the failures and the links' steps. `top` is the point with the most links.
  template <class Step>
  WalkedCurve<Step> start(const SteppedCurve& curve, const Point& top, std::uint64_t realization) {
    const Job& job = task_->job;
    const Graph& graph = *task_->instance.graph;
    const auto drawn = [&](const StepTable& table, GrowingBuffer<std::uint32_t>& room) {
      auto* const steps = reinterpret_cast<Step*>(room.room_for(graph.nodes));
      draws_.fill(*task_, table, realization, std::span(steps, graph.nodes));
      return steps;
    };
    Step* const reinforced = drawn(curve.reinforced, reinforced_);
    if (top.anchor != kNoNode) reinforced[top.anchor] = 0;
    const bool differ = needs_differ(job.needs, top);
    if (differ && std::exchange(needs_of_, &curve) != &curve)
      needs_ = fixed_needs(job.needs, top, graph);
    return {.nodes = graph.nodes,
            .links = std::span(graph.links).first(top.links),
            .steps = static_cast<std::uint32_t>(curve.points.size()),
            .joins = reinterpret_cast<Step*>(joins_.room_for(std::size_t{graph.nodes} + 1)),
            .needs = {.prunes = differ || top.k > 0 || top.others != 0 || job.measures.corona,
                      .k = top.k,
                      .by_entry = std::span(needs_).first(differ ? needs_.size() : 0),
                      .others = top.others != 0 ? drawn(curve.others, others_) : nullptr,
                      .other_k = top.other_k,
                      .reinforced = reinforced,
                      .reinforcement_varies = !curve.reinforced.is_flat,
                      .layers = graph.layers,
                      .link_layers = graph.link_layers},
            .all_parts = wants_all_parts(job),
            .squares = job.measures.squares,
            .corona = job.measures.corona,
            .counts_losses = job.measures.cascade};
  }

  // `joins` has the steps of failure alone.
  template <class Step>
  std::span<const Sizes> run(const WalkedCurve<Step>& walked) {
    std::transform(walked.joins, walked.joins + walked.nodes, walked.needs.reinforced, walked.joins,
                   [](Step spared, Step reinforced) { return std::min(spared, reinforced); });
    profile_->sample_seconds += stopwatch_.lap();
    return walk_.run(walked, *profile_);
  }

  template <class Step>
  void walk_curve(const SteppedCurve& curve, std::uint64_t realization) {
    const std::vector<Point>& points = task_->instance.points;
    WalkedCurve<Step> walked = start<Step>(curve, points[curve.points.back()], realization);
    draws_.fill(*task_, curve.spared, realization, std::span(walked.joins, walked.nodes));
    walked.joins_vary = !curve.spared.is_flat || !curve.reinforced.is_flat;
    if (!walked.joins_vary) {
      link_counts_.clear();
      for (const std::uint32_t point : curve.points) link_counts_.push_back(points[point].links);
      walked.link_counts = link_counts_;
    }
    const std::span<const Sizes> sizes = run(walked);
    for (std::size_t step = 0; step < sizes.size(); ++step) {
      task_->record(curve.points[step], realization, sizes[step].core, walk_.parts_at(step));
      if (walked.corona)
        task_->results.details[task_->cell(curve.points[step], realization)].corona =
            walk_.corona_at(step);
    }
    record_rounds(curve.points[0], realization, sizes[0].core);
  }

  // A job that wants them has curves of one point.
  void record_rounds(std::size_t point, std::uint64_t realization, std::uint64_t core) {
    const Measures& wanted = task_->job.measures;
    const std::size_t cell = task_->cell(point, realization);
    if (wanted.duration) task_->results.details[cell].duration = walk_.rounds_at(0);
    if (!wanted.cascade) return;
    const std::span<const std::uint32_t> lost = walk_.losses();
    std::vector<RoundLosses> losses(lost.size() + 1);
    for (std::size_t round = lost.size(); round > 0; core += lost[--round])
      losses[round].add(core + lost[round - 1], core);
    losses[0].add(task_->job.network.nodes, core);
    task_->add_cascade(point, losses);
  }

  // `top` has one point. Step s has s nodes spared, or s links.
  void descend(const SteppedCurve& top, std::uint64_t realization) {
    const Task& task = *task_;
    const bool cuts = task.job.measures.descent == Axis::kLinks;
    Point point = task.instance.points[top.points[0]];
    if (cuts) point.links = task.instance.graph->links.size();
    WalkedCurve<std::uint32_t> walked = start<std::uint32_t>(top, point, realization);
    const std::span joins(walked.joins, walked.nodes);
    walked.steps = (cuts ? walked.links.size() : walked.nodes) + 1;
    walked.peak_second = true;
    walked.joins_vary = !cuts;
    if (cuts) {
      link_counts_.resize(walked.steps);
      std::iota(link_counts_.begin(), link_counts_.end(), 0);
      walked.link_counts = link_counts_;
      draws_.fill(task, top.spared, realization, joins);
      for (std::uint32_t& step : joins) step *= walked.steps;
    } else {
      draws_.fill_places(task, realization, joins);
    }
    for (std::uint32_t& step : std::span(reinforced_.data(), walked.nodes)) step *= walked.steps;
    const std::span<const Sizes> sizes = run(walked);
    if (const std::size_t count = std::size_t{walked.nodes} + 1; task.job.measures.drops)
      count_drops(sizes, std::span(task.results.drops).subspan(top.points[0] * count, count));
    Descent found = find_extremes(sizes);
    if (found.at > 0) found.duration = walk_.rounds_at(found.at - 1);
    for (std::uint32_t* const step : {&found.at, &found.peak_at}) {
      if (!cuts) *step = task.instance.attack ? *step - 1 : draws_.draw_of_rank(*step - 1);
    }
    task.results.descents[task.cell(top.points[0], realization)] = found;
  }

  const Task* task_ = nullptr;
  Profile* profile_ = nullptr;
  Stopwatch stopwatch_;
  NodeSteps draws_;
  LinkWalk walk_;
  GrowingBuffer<std::uint32_t> joins_;
  GrowingBuffer<std::uint32_t> reinforced_;
  GrowingBuffer<std::uint32_t> others_;
  std::vector<std::uint32_t> link_counts_;
  const SteppedCurve* needs_of_ = nullptr;
  std::vector<std::uint32_t> needs_;
};

std::vector<Curve> walked_curves(const Job& job) {
  const Measures& wanted = job.measures;
  const bool by_point = wanted.descent || wanted.duration || wanted.cascade;
  return cut_curves(job, by_point ? 1 : job.points.size());
}

std::uint64_t walker_bytes(const Job& job, std::uint64_t links) {
  return LinkWalk::bytes_for(job.network.nodes, links, job.network.layers);
}

bool has_too_many_entries(const Job& job) {
  return job.network.layers > 1 &&
         (job.network.nodes + std::uint64_t{1}) * std::bit_ceil(job.network.layers) > kMaxNodes;
}

void walk_curves(Team& team, const Task& task, std::span<const SteppedCurve> curves) {
  const Job& job = task.job;
  if (has_too_many_entries(job))
    throw Error("the CPU backend walks at most 2^31 nodes times layers");
  auto& walkers = team.kept<std::vector<Walker>>();
  // An attack's ranks serve all the curves, and otherwise a curve's needs all the realizations.
  const std::size_t together = job.attack && job.realizations >= team.threads ? curves.size() : 1;
  const std::size_t items = curves.size() / together * job.realizations;
  const std::uint64_t each = walker_bytes(job, task.instance.graph->links.size());
  const std::size_t members =
      std::clamp<std::uint64_t>(team.bytes / each, 1, std::min<std::uint64_t>(team.threads, items));
  team.reserve(members * each);
  walkers.resize(members);
  for (Walker& walker : walkers) walker.reset(task);
  team.share(members, items, [&](std::size_t item, unsigned member, Profile& profile) {
    for (const SteppedCurve& curve : curves.subspan(item / job.realizations, together))
      walkers[member].walk(curve, job.first_realization + item % job.realizations, profile);
  });
}

}  // namespace

Effort walk_effort(const Machine& machine, const Job& job) {
  constexpr double kAmpleTime = 1e7;
  const std::vector<Curve> curves = walked_curves(job);
  double each = job.attack ? 10.0 * job.network.nodes : 0;
  for (const Curve& curve : curves) {
    const double passes = job.measures.descent ? 15 : curve.points.size() > 1 ? 6 : 3;
    const double step = 30 + (job.measures.corona ? job.network.nodes / 2 : 0);
    each += 1500 + step * static_cast<double>(curve.points.size()) +
            (passes + (wants_all_parts(job) ? 2 : 0)) * elements_of(job);
  }
  Effort effort{.nanoseconds = each * job.realizations,
                .parts = static_cast<double>(curves.size()) * job.realizations,
                .bytes = walker_bytes(job, job.network.links),
                .realizations = machine.threads *
                                static_cast<std::uint32_t>(std::clamp(
                                    kAmpleTime / each, machine.threads > 1 ? 4.0 : 1.0, 1024.0))};
  const std::uint64_t fitting = machine.bytes() / std::max<std::uint64_t>(effort.bytes, 1);
  effort.parts = std::min(effort.parts, static_cast<double>(fitting));
  // A descent has no other method, and says what it lacks.
  if (!job.measures.descent && (fitting == 0 || has_too_many_entries(job)))
    effort.nanoseconds = std::numeric_limits<double>::infinity();
  return effort;
}

Work walk_work(const Machine& /*machine*/, const Job& job) {
  return [curves = stepped(job, walked_curves(job))](Team& team, const Task& task) {
    walk_curves(team, task, curves);
  };
}

}  // namespace kperc::cpu
