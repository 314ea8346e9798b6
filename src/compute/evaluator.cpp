#include "src/compute/evaluator.hpp"

#include <algorithm>
#include <tuple>

#include "kperc/error.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc {
namespace {

// Returns, for each of `points`, where the same point without reinforcement is, and appends those
// that are not there.
std::vector<std::size_t> add_baselines(std::vector<Point>& points) {
  std::map<std::tuple<std::uint32_t, std::uint64_t, std::uint64_t>, std::size_t> found;
  std::vector<std::size_t> baselines(points.size());
  for (std::size_t index = 0; index < baselines.size(); ++index) {
    const Point& point = points[index];
    if (point.reinforced == 0) found.try_emplace({point.k, point.spared, point.links}, index);
  }
  for (std::size_t index = 0; index < baselines.size(); ++index) {
    Point point = points[index];
    point.reinforced = 0;
    const auto [entry, is_new] =
        found.try_emplace({point.k, point.spared, point.links}, points.size());
    if (is_new) points.push_back(point);
    baselines[index] = entry->second;
  }
  return baselines;
}

template <typename Value>
Moments moments_over(std::size_t count, Value value) {
  Moments moments;
  for (std::size_t index = 0; index < count; ++index) moments.add(value(index));
  return moments;
}

// `baseline` is empty unless the plan is paired.
void tally_point(const Plan& plan, std::span<const Sizes> sizes, std::span<const Sizes> baseline,
                 Moments* tallies) {
  tallies[kCoreTally] = moments_over(sizes.size(), [&](auto at) { return sizes[at].core; });
  tallies[kGiantTally] = moments_over(sizes.size(), [&](auto at) { return sizes[at].giant; });
  if (plan.second) {
    tallies[kSecondTally] = moments_over(sizes.size(), [&](auto at) { return sizes[at].second; });
  }
  if (plan.paired) {
    tallies[plan.tallies() - 1] = moments_over(
        sizes.size(), [&](auto at) { return std::int64_t{sizes[at].giant} - baseline[at].giant; });
  }
}

void copy_samples(const Plan& plan, std::span<const Sizes> sizes, std::uint32_t slot,
                  std::vector<std::uint32_t>& samples) {
  std::size_t next = slot * sizes.size() * plan.sample_values();
  for (const Sizes& sample : sizes) {
    samples[next + kCoreTally] = sample.core;
    samples[next + kGiantTally] = sample.giant;
    if (plan.second) samples[next + kSecondTally] = sample.second;
    next += plan.sample_values();
  }
}

}  // namespace

Evaluator::Evaluator(const Task& task, const Method& method, const Block& first,
                     const std::atomic<bool>& stop)
    : task_(task),
      stop_(stop),
      size_(first.size),
      instance_(first.instance),
      graph_(task.source->graph(task.plan.sizes[size_].nodes, instance_)),
      budget_(divide_memory(method.backend, task, *graph_, method.generates_ahead)),
      chunk_sizer_(
          {task.plan.curve_length(), method.backend.options.max_memory, method.checkpointing},
          graph_->nodes + graph_->links.size()),
      verifier_(method.verify, method.backend.kind == BackendKind::kCuda) {
  BackendChoice choice = method.backend;
  choice.options.max_memory = budget_.backend_bytes;
  backend_ = method.backend_factory(choice);
  backend_->load(*graph_);
}

void Evaluator::compute(const Order& order, std::size_t index, const Delivery& deliver) {
  const Block& block = order.blocks[index];
  load(block.instance);
  generate_ahead(std::span(order.blocks).subspan(index + 1));
  const std::vector<std::uint32_t> points = points_in(block, order.stopped_at);
  for (Block slice = block; slice.first < block.end; slice.first = slice.end) {
    slice.end = std::min(block.end, chunk_sizer_.begin_chunk(slice.first, points.size(), batch()));
    std::uint64_t verified = verifier_.begin_chunk(*graph_, slice.first, slice.end);
    slice.first_point = block.first_point;
    for (std::span<const std::uint32_t> left = points; !left.empty();) {
      const auto taken = left.first(chunk_sizer_.slice_length(left, slice.realizations()));
      left = left.subspan(taken.size());
      slice.end_point = left.empty() ? block.end_point : left.front();
      Report report = compute_slice(slice, taken, order.wants_samples);
      report.verified = std::exchange(verified, 0);
      deliver(std::move(report));
      slice.first_point = slice.end_point;
    }
  }
}

void Evaluator::load(std::uint32_t instance) {
  if (instance == instance_) return;
  ranks_.clear();
  graph_.reset();
  if (!ahead_.empty() && ahead_.front().first == instance) {
    graph_ = ahead_.front().second.get();
    ahead_.pop_front();
  } else {
    ahead_.clear();
    graph_ = task_.source->graph(task_.plan.sizes[size_].nodes, instance);
  }
  instance_ = instance;
  backend_->load(*graph_);
}

void Evaluator::generate_ahead(std::span<const Block> blocks) {
  const NodeId nodes = graph_->nodes;
  for (const Block& block : blocks) {
    if (ahead_.size() >= budget_.graphs_ahead) return;
    // The blocks are in order of instance.
    if (block.instance <= (ahead_.empty() ? instance_ : ahead_.back().first)) continue;
    ahead_.emplace_back(block.instance, std::async(std::launch::async, &GraphSource::graph,
                                                   task_.source, nodes, block.instance));
  }
}

std::span<const std::uint32_t> Evaluator::ranks_of(const Ranking& ranking) {
  const Scheme& scheme = task_.schemes[ranking.first];
  if (scheme.kind == SchemeKind::kRandom) return {};
  if (const auto kept = ranks_.find(ranking); kept != ranks_.end()) return kept->second;
  // They are asked for in rising order, so the last is the one needed latest.
  if (ranks_.size() >= budget_.rankings) ranks_.erase(std::prev(ranks_.end()));
  return ranks_[ranking] =
             reinforcement_ranks(scheme, *graph_, ranking.second, {task_.plan.seed, instance_});
}

Report Evaluator::compute_slice(const Block& block, std::span<const std::uint32_t> points,
                                bool samples) {
  const Plan& plan = task_.plan;
  const std::uint64_t cells = points.size() * block.realizations();
  Report report{.block = block};
  report.moments.resize(points.size() * plan.tallies());
  if (samples) report.samples.resize(cells * plan.sample_values());

  std::map<Ranking, std::vector<std::uint32_t>> jobs;
  const std::uint32_t scheme_points = plan.points() / plan.schemes.size();
  for (std::uint32_t slot = 0; slot < points.size(); ++slot) {
    const std::uint32_t scheme = points[slot] / scheme_points;
    const std::uint64_t links = task_.levels[size_][points[slot]].links;
    jobs[{scheme, ranks_depend_on_links(task_.schemes[scheme]) ? links : kAllLinks}].push_back(
        slot);
  }
  double seconds = 0;
  for (const auto& [ranking, slots] : jobs) seconds += run_job(ranking, points, slots, report);
  chunk_sizer_.finish_slice(cells, seconds);
  return report;
}

double Evaluator::run_job(const Ranking& ranking, std::span<const std::uint32_t> points,
                          std::span<const std::uint32_t> slots, Report& report) {
  if (stop_) throw Interrupted();
  const Plan& plan = task_.plan;
  std::vector<Point> levels;
  levels.reserve(slots.size());
  for (const std::uint32_t slot : slots) levels.push_back(task_.levels[size_][points[slot]]);
  const auto baselines = plan.paired ? add_baselines(levels) : std::vector<std::size_t>();
  const Job job{.stream = {plan.seed, instance_},
                .points = levels,
                .first_realization = report.block.first,
                .realizations = static_cast<std::uint32_t>(report.block.realizations()),
                .sampling = plan.sampling,
                .reinforcement_rank = ranks_of(ranking),
                .second = plan.second,
                .stop = &stop_};
  sizes_.resize(levels.size() * job.realizations);
  const Stopwatch stopwatch;
  backend_->run(job, sizes_);
  const double seconds = stopwatch.seconds();

  verifier_.check(job, sizes_, [&](std::size_t index) {
    if (index < slots.size()) return describe_point(plan, size_, points[slots[index]]);
    const auto first_user = std::ranges::find(baselines, index) - baselines.begin();
    return "the q = 0 baseline of " + describe_point(plan, size_, points[slots[first_user]]);
  });
  const auto sizes_at = [&](std::size_t index) {
    return std::span(sizes_).subspan(index * job.realizations, job.realizations);
  };
  for (std::size_t index = 0; index < slots.size(); ++index) {
    tally_point(plan, sizes_at(index),
                plan.paired ? sizes_at(baselines[index]) : std::span<Sizes>(),
                &report.moments[std::size_t{slots[index]} * plan.tallies()]);
    if (!report.samples.empty()) copy_samples(plan, sizes_at(index), slots[index], report.samples);
  }
  return seconds;
}

}  // namespace kperc
