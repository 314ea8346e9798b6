#include "src/compute/evaluator.hpp"

#include <algorithm>

#include "kperc/error.hpp"
#include "src/base/stopwatch.hpp"
#include "src/base/threads.hpp"
#include "src/compute/tallying.hpp"
#include "src/graph/attacks.hpp"

namespace kperc {
namespace {

// Of a batch of instances, counting each realization at each point.
constexpr std::uint64_t kMostBatchCells = 1 << 18;
constexpr std::size_t kMostHeldBytes = 16 << 20;

bool is_by_chance(const Scheme& scheme) { return scheme.kind == SchemeKind::kRandom; }

// How many of the first blocks are the same work on consecutive instances.
std::size_t count_alike(std::span<const Block> blocks) {
  const auto last = std::ranges::adjacent_find(blocks, [](const Block& a, const Block& b) {
    return a.instance + 1 != b.instance || a.first != b.first || a.end != b.end ||
           a.first_point != b.first_point;
  });
  return std::min<std::size_t>(last - blocks.begin() + 1, blocks.size());
}

}  // namespace

Evaluator::Evaluator(const Task& task, const Method& method, std::uint32_t size,
                     const std::atomic<bool>& stop)
    : task_(task),
      stop_(stop),
      size_(size),
      instances_(task.source->instances_of(task.plan.sizes[size].nodes, columns_)),
      levels_(task.levels[size]),
      budget_(divide_memory(method.backend, task, instances_, method.generates_ahead)),
      chunk_sizer_({task.plan.descends() ? 1 : task.plan.curve_length(),
                    method.backend.options.max_memory, method.checkpointing},
                   instances_.nodes + instances_.links),
      verifier_(method.verify, method.backend.kind == BackendKind::kCuda) {
  BackendChoice choice = method.backend;
  choice.options.max_memory = budget_.backend_bytes;
  backend_ = method.backend_factory(choice);
}

std::uint32_t Evaluator::batch() const {
  if (task_.plan.descends()) return backend_->batch_descents(instances_);
  return graph_ ? backend_->batch_realizations() : 1;
}

std::uint32_t Evaluator::batch_instances(const Block& block,
                                         std::span<const std::uint32_t> points) const {
  const std::uint64_t cells = points.size() * block.realizations();
  if (task_.plan.instances == 1 || cells == 0 || cells > kMostBatchCells ||
      task_.source->densities_vary() || !std::ranges::all_of(task_.schemes, is_by_chance) ||
      !std::ranges::all_of(task_.attacks, is_by_chance)) {
    return 0;
  }
  if (task_.plan.descends()) return std::min<std::uint64_t>(batch(), kMostBatchCells) / cells;
  std::vector<Point> levels(points.size());
  std::ranges::transform(points, levels.begin(),
                         [&](std::uint32_t point) { return levels_[point]; });
  const Job job{.points = levels,
                .first_realization = block.first,
                .realizations = static_cast<std::uint32_t>(block.realizations()),
                .sampling = task_.plan.sampling,
                .second = task_.plan.second};
  return std::min<std::uint64_t>(backend_->batch_instances(instances_, job),
                                 kMostBatchCells / cells);
}

void Evaluator::compute(const Order& order, std::atomic<std::size_t>& next, unsigned sharers,
                        const Delivery& deliver) {
  double realizations = 0;
  for (const Block& block : order.blocks) realizations += static_cast<double>(block.realizations());
  verifier_.size_for(realizations * task_.plan.points() / sharers,
                     instances_.nodes + instances_.links);
  // The backend goes on during a spot check, but nothing is reported, and so saved, until it
  // passes.
  std::vector<Report> held;
  std::size_t held_bytes = 0;
  const auto release = [&](bool wait) {
    if (!verifier_.settle(wait)) return;
    for (Report& report : std::exchange(held, {})) deliver(std::move(report));
    held_bytes = 0;
  };
  try {
    take_blocks(order, next, sharers, [&](Report report) {
      held_bytes += held.emplace_back(std::move(report)).bytes();
      release(held_bytes > kMostHeldBytes);
    });
  } catch (const Interrupted&) {
    if (!held.empty()) release(true);
    throw;
  }
  release(true);
}

void Evaluator::take_blocks(const Order& order, std::atomic<std::size_t>& next, unsigned sharers,
                            const Delivery& deliver) {
  for (std::size_t index = next; index < order.blocks.size(); index = next) {
    const std::span left = std::span(order.blocks).subspan(index);
    const std::vector<std::uint32_t> points = points_in(left[0], order.stopped_at);
    const std::size_t batched = batch_instances(left[0], points);
    const std::size_t fair = (left.size() + sharers - 1) / sharers;
    const std::size_t count = count_alike(left.first(std::clamp<std::size_t>(batched, 1, fair)));
    if (std::size_t expected = index; !next.compare_exchange_strong(expected, index + count))
      continue;
    if (batched == 0) {
      compute_block(order, index, points, deliver);
      continue;
    }
    graph_.reset();
    Report report{.block = left[0], .instances = static_cast<std::uint32_t>(count)};
    compute_slice(points, order.wants_samples, report);
    deliver(std::move(report));
  }
}

void Evaluator::compute_block(const Order& order, std::size_t index,
                              std::span<const std::uint32_t> points, const Delivery& deliver) {
  const Block& block = order.blocks[index];
  load(block.instance);
  generate_ahead(std::span(order.blocks).subspan(index + 1));
  for (Block slice = block; slice.first < block.end; slice.first = slice.end) {
    slice.end = std::min(block.end, chunk_sizer_.begin_chunk(slice.first, points.size(), batch()));
    std::uint64_t verified = verifier_.begin_chunk(slice.first, slice.end);
    slice.first_point = block.first_point;
    for (std::span<const std::uint32_t> left = points; !left.empty();) {
      const auto taken = left.first(chunk_sizer_.slice_length(left, slice.realizations()));
      left = left.subspan(taken.size());
      slice.end_point = left.empty() ? block.end_point : left.front();
      Report report{.block = slice, .verified = std::exchange(verified, 0)};
      chunk_sizer_.finish_slice(taken.size() * slice.realizations(),
                                compute_slice(taken, order.wants_samples, report));
      deliver(std::move(report));
      slice.first_point = slice.end_point;
    }
  }
}

void Evaluator::load(std::uint32_t instance) {
  if (graph_ && instance == instance_) return;
  ranks_.clear();
  failure_ranks_.reset();
  graph_.reset();
  const std::uint32_t number = task_.plan.instance_number(size_, instance);
  if (!ahead_.empty() && ahead_.front().first == instance) {
    graph_ = ahead_.front().second.get();
    ahead_.pop_front();
  } else {
    ahead_.clear();
    graph_ = instances_.graph(number);
  }
  instance_ = instance;
  if (task_.source->densities_vary()) {
    levels_ = levels_of(task_, task_.plan.sizes[size_],
                        task_.source->densities(instances_.nodes, number));
  }
  if (!task_.plan.descends()) backend_->load(*graph_);
}

void Evaluator::generate_ahead(std::span<const Block> blocks) {
  for (const Block& block : blocks) {
    if (ahead_.size() >= budget_.graphs_ahead) return;
    // The blocks are in order of instance.
    if (block.instance <= (ahead_.empty() ? instance_ : ahead_.back().first)) continue;
    const auto number = task_.plan.instance_number(size_, block.instance);
    ahead_.emplace_back(block.instance,
                        in_background([make = instances_.graph, number] { return make(number); }));
  }
}

std::span<const std::uint32_t> Evaluator::ranks_of(const Ranking& scheme) {
  if (is_by_chance(task_.schemes[scheme.first])) return {};
  if (const auto kept = ranks_.find(scheme); kept != ranks_.end()) return kept->second;
  // They are asked for in rising order, so the last is the one needed latest.
  if (ranks_.size() >= budget_.rankings) ranks_.erase(std::prev(ranks_.end()));
  return ranks_[scheme] =
             reinforcement_ranks(task_.schemes[scheme.first], *graph_, scheme.second,
                                 {task_.plan.seed, task_.plan.instance_number(size_, instance_)});
}

const FailureRanks* Evaluator::failure_ranks_of(const Ranking& attack) {
  if (is_by_chance(task_.attacks[attack.first])) return nullptr;
  if (!failure_ranks_ || failure_ranks_->first != attack) {
    failure_ranks_.emplace(
        attack, failure_ranks(task_.attacks[attack.first], *graph_, attack.second,
                              {task_.plan.seed, task_.plan.instance_number(size_, instance_)}));
  }
  return &failure_ranks_->second;
}

double Evaluator::compute_slice(std::span<const std::uint32_t> points, bool samples,
                                Report& report) {
  const Plan& plan = task_.plan;
  const std::size_t rows = report.instances * points.size();
  report.moments.resize(rows * plan.tallies());
  if (samples) report.samples.resize(rows * report.block.realizations() * plan.sample_values());

  std::map<std::pair<Ranking, Ranking>, std::vector<std::uint32_t>> calls;
  const std::uint32_t family_points = plan.points() / plan.schemes.size() / plan.attacks.size();
  for (std::uint32_t slot = 0; slot < points.size(); ++slot) {
    const auto ranking = [&](const std::vector<Scheme>& all, std::size_t index) {
      return Ranking(index,
                     ranks_depend_on_links(all[index]) ? levels_[points[slot]].links : kAllLinks);
    };
    const std::uint32_t family = points[slot] / family_points;
    calls[{ranking(task_.attacks, family / plan.schemes.size()),
           ranking(task_.schemes, family % plan.schemes.size())}]
        .push_back(slot);
  }
  double seconds = 0;
  for (const auto& [rankings, slots] : calls)
    seconds += run_call({rankings.second, rankings.first, points, slots}, report);
  return seconds;
}

void Evaluator::start_checks(const Job& job, Report& report,
                             const std::function<std::string(std::size_t)>& describe) {
  const auto descent = task_.plan.descends() ? std::optional(task_.plan.axis) : std::nullopt;
  if (graph_)
    return verifier_.start(
        job, descent, [graph = graph_] { return graph; }, 0, describe);
  // The last instance of a batch depends on the most of it.
  Job one = job;
  for (std::uint32_t index = report.instances; index-- > 0 && verifier_.wants_more();) {
    one.stream.instance = job.stream.instance + index;
    report.verified += verifier_.begin_chunk(report.block.first, report.block.end);
    verifier_.start(one, descent, std::bind_front(instances_.graph, one.stream.instance),
                    index * job.points.size() * job.realizations, describe);
  }
}

double Evaluator::run_call(const Call& call, Report& report) {
  if (stop_) throw Interrupted();
  const Plan& plan = task_.plan;
  const std::span<const std::uint32_t> slots = call.slots;
  std::vector<Point> levels(slots.size());
  std::ranges::transform(slots, levels.begin(),
                         [&](std::uint32_t slot) { return levels_[call.points[slot]]; });
  const auto baselines = plan.paired ? add_baselines(levels) : std::vector<std::size_t>();
  const std::size_t point_counts = plan.counts(size_) / plan.points();
  std::vector<std::uint64_t> counts(point_counts * slots.size());
  const Job job{.stream = {plan.seed, plan.instance_number(size_, report.block.instance)},
                .points = levels,
                .first_realization = report.block.first,
                .realizations = static_cast<std::uint32_t>(report.block.realizations()),
                .sampling = plan.sampling,
                .reinforcement_rank = ranks_of(call.scheme),
                .second = plan.second,
                .stop = &stop_,
                .failure_ranks = failure_ranks_of(call.attack),
                .counts = counts};
  Instances instances = instances_;
  instances.count = report.instances;
  if (graph_)
    instances = {1, graph_->nodes, graph_->links.size(), [&](std::uint32_t) { return graph_; }};
  const std::size_t cells = levels.size() * job.realizations;

  const auto describe = [&](std::size_t index) {
    if (index < slots.size()) return describe_point(plan, size_, call.points[slots[index]]);
    const auto first_user = std::ranges::find(baselines, index) - baselines.begin();
    return "the q = 0 baseline of " + describe_point(plan, size_, call.points[slots[first_user]]);
  };
  start_checks(job, report, describe);

  const Stopwatch stopwatch;
  if (plan.descends()) {
    descents_.resize(instances.count * cells);
    backend_->descend(instances, job, plan.axis, descents_);
  } else {
    sizes_.resize(instances.count * cells);
    graph_ ? backend_->run(job, sizes_) : backend_->run_instances(instances, job, sizes_);
  }
  const double seconds = stopwatch.seconds();

  verifier_.take_answers([&](std::size_t index) {
    return plan.descends() ? Verifier::Answer(descents_[index]) : Verifier::Answer(sizes_[index]);
  });
  verifier_.settle(false);
  for (std::size_t instance = 0; instance < instances.count; ++instance) {
    const auto at = [&](const auto& found, std::size_t index) {
      return std::span(found).subspan(instance * cells + index * job.realizations,
                                      job.realizations);
    };
    for (std::size_t index = 0; index < slots.size(); ++index) {
      const std::size_t row = instance * call.points.size() + slots[index];
      if (plan.descends()) {
        tally_descents(plan, at(descents_, index), job.failure_ranks != nullptr, row, report);
      } else {
        tally_sizes(plan, at(sizes_, index),
                    plan.paired ? at(sizes_, baselines[index]) : std::span<const Sizes>(), row,
                    report);
      }
    }
  }
  for (std::size_t index = 0; index < slots.size(); ++index) {
    add_counts(std::span(counts).subspan(index * point_counts, point_counts),
               call.points[slots[index]] * point_counts, report);
  }
  return seconds;
}

}  // namespace kperc
