#include "src/compute/evaluator.hpp"

#include <algorithm>

#include "kperc/error.hpp"
#include "src/base/stopwatch.hpp"
#include "src/compute/tallying.hpp"

namespace kperc {
namespace {

// The points of all the instances of one report.
constexpr std::size_t kMostRows = 1 << 18;
constexpr std::size_t kMostHeldBytes = 16 << 20;

// How many of the first blocks are the same work on consecutive instances.
std::size_t count_alike(std::span<const Block> blocks) {
  const auto last = std::ranges::adjacent_find(blocks, [](const Block& a, const Block& b) {
    return a.instance + 1 != b.instance || a.first != b.first || a.end != b.end ||
           a.first_point != b.first_point;
  });
  return std::min<std::size_t>(last - blocks.begin() + 1, blocks.size());
}

}  // namespace

Evaluator::Evaluator(const Task& task, const RankSetup& setup, std::uint32_t size,
                     const std::atomic<bool>& stop)
    : task_(task),
      stop_(stop),
      size_(size),
      jobs_(task, size),
      budget_(divide_memory(setup.backend, task, jobs_.network())),
      chunk_sizer_({task.plan.descends() ? 1 : task.plan.curve_length(),
                    setup.backend.options.max_memory, setup.checkpointing},
                   jobs_.network().nodes + jobs_.network().links),
      verifier_(setup.verify, setup.backend.kind == BackendKind::kCuda) {
  BackendChoice choice = setup.backend;
  choice.options.max_memory = budget_.backend_bytes;
  backend_ = setup.backend_factory(choice);
}

void Evaluator::compute(const Order& order, std::atomic<std::size_t>& next, unsigned sharers,
                        const Delivery& deliver) {
  double realizations = 0;
  for (const Block& block : order.blocks) realizations += static_cast<double>(block.realizations());
  verifier_.size_for(realizations * task_.plan.points() / sharers,
                     jobs_.network().nodes + jobs_.network().links);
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
    const std::size_t fair = (left.size() + sharers - 1) / sharers;
    const auto count = static_cast<std::uint32_t>(
        count_alike(left.first(points.empty() ? 1 : instances_at_once(left[0], points, fair))));
    if (std::size_t expected = index; !next.compare_exchange_strong(expected, index + count))
      continue;
    if (count == 1) {
      compute_in_chunks(left[0], points, order.wants_samples, deliver);
    } else {
      chunk_sizer_.begin_instances();
      deliver(compute_slice(points, order.wants_samples, {.block = left[0], .instances = count}));
    }
  }
}

std::uint32_t Evaluator::instances_at_once(const Block& block,
                                           std::span<const std::uint32_t> points,
                                           std::uint32_t most) {
  const std::vector<Call> calls = jobs_.calls_for(points);
  most = std::min<std::uint64_t>({most, kMostRows / points.size(),
                                  chunk_sizer_.most_instances(points.size(), block.realizations()),
                                  calls.size() > 1 ? budget_.graphs : most});
  most = std::max(most, 1U);
  Job job = jobs_.job_for(calls.front(), block.instance, most);
  job.first_realization = block.first;
  job.realizations = std::min(block.realizations(), kMostCells);
  const Approach approach = backend_->approach(job);
  batch_ = approach.realizations;
  return std::clamp(approach.instances, 1U, most);
}

void Evaluator::compute_in_chunks(const Block& block, std::span<const std::uint32_t> points,
                                  bool samples, const Delivery& deliver) {
  for (Block slice = block; slice.first < block.end && !points.empty(); slice.first = slice.end) {
    slice.end = std::min(block.end, chunk_sizer_.begin_chunk(slice.first, points.size(), batch_));
    std::uint64_t verified = verifier_.begin_chunk(slice.first, slice.end);
    slice.first_point = block.first_point;
    for (std::span<const std::uint32_t> left = points; !left.empty();) {
      const auto taken = left.first(chunk_sizer_.slice_length(left, slice.realizations()));
      left = left.subspan(taken.size());
      slice.end_point = left.empty() ? block.end_point : left.front();
      deliver(
          compute_slice(taken, samples, {.block = slice, .verified = std::exchange(verified, 0)}));
      slice.first_point = slice.end_point;
    }
  }
}

Report Evaluator::compute_slice(std::span<const std::uint32_t> points, bool samples,
                                Report report) {
  const Plan& plan = task_.plan;
  const Block& block = report.block;
  const std::size_t rows = report.instances * points.size();
  report.moments.resize(rows * plan.tallies());
  if (samples) report.samples.resize(rows * block.realizations() * plan.sample_values());

  const Stopwatch stopwatch;
  const std::vector<Call> calls = jobs_.calls_for(points);
  for (const Call& call : calls) {
    Job job = jobs_.job_for(call, block.instance, report.instances);
    job.first_realization = block.first;
    job.realizations = static_cast<std::uint32_t>(block.realizations());
    job.stop = &stop_;
    job.throw_if_stopped();
    if (report.instances == 1 || calls.size() > 1) jobs_.share(job, call, budget_.rankings);
    run_call(job, call, points, report);
  }
  chunk_sizer_.finish_slice(rows * block.realizations(), stopwatch.seconds());
  return report;
}

void Evaluator::run_call(const Job& job, const Call& call, std::span<const std::uint32_t> points,
                         Report& report) {
  const Plan& plan = task_.plan;
  const std::span<const std::uint32_t> slots = call.slots;
  const auto describe = [&](std::size_t index) {
    if (index < slots.size()) return describe_point(plan, size_, points[slots[index]]);
    const auto first_user = std::ranges::find(call.baselines, index) - call.baselines.begin();
    return "the q = 0 baseline of " + describe_point(plan, size_, points[slots[first_user]]);
  };
  if (report.instances == 1) verifier_.start(job, 0, describe);
  // The last instance of a batch depends on the most of it.
  for (auto index = report.instances;
       report.instances > 1 && index-- > 0 && verifier_.wants_more();) {
    report.verified += verifier_.begin_chunk(report.block.first, report.block.end);
    verifier_.start(job, index, describe);
  }
  report.method = backend_->run(job, results_);
  verifier_.take_answers(results_);
  verifier_.settle(false);

  const std::size_t cells = job.points.size() * job.realizations;
  for (std::size_t instance = 0; instance < report.instances; ++instance) {
    const auto at = [&](const auto& found, std::size_t index) {
      return std::span(found).subspan(instance * cells + index * job.realizations,
                                      job.realizations);
    };
    for (std::size_t index = 0; index < slots.size(); ++index) {
      const std::size_t row = instance * points.size() + slots[index];
      if (plan.descends()) {
        tally_descents(plan, at(results_.descents, index), job.attack != nullptr, row, report);
      } else {
        tally_sizes(
            plan, at(results_.sizes, index),
            plan.paired ? at(results_.sizes, call.baselines[index]) : std::span<const Sizes>(), row,
            report);
      }
    }
  }
  std::vector<std::uint64_t> counts = results_.drops;
  for (const NodeCounts& node : results_.node_counts)
    counts.insert(counts.end(), {node.in_core, node.in_giant});
  const std::size_t point_counts = plan.counts(size_) / plan.points();
  for (std::size_t index = 0; index < slots.size(); ++index) {
    add_counts(std::span(counts).subspan(index * point_counts, point_counts),
               points[slots[index]] * point_counts, report);
  }
}

}  // namespace kperc
