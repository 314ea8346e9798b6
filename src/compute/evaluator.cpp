#include "src/compute/evaluator.hpp"

#include <algorithm>

#include "kperc/error.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc {
namespace {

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
      budget_(divide_memory(setup.backend, task, jobs_.network(), setup.held_bytes)),
      chunk_sizer_(task.plan, jobs_.network(), setup.backend.options.max_memory,
                   setup.checkpointing),
      verifier_(setup.verify, setup.spot_checks, jobs_.network(),
                threads_of(setup.backend.options)),
      tallier_(task.plan),
      threads_(threads_of(setup.backend.options)) {
  BackendChoice choice = setup.backend;
  choice.options.max_memory = budget_.backend_bytes;
  backend_ = setup.backend_factory(choice);
}

void Evaluator::compute(const Order& order, std::atomic<std::size_t>& next, unsigned sharers,
                        const Delivery& deliver) {
  double realizations = 0;
  for (const Block& block : order.blocks) realizations += static_cast<double>(block.realizations());
  verifier_.size_for(realizations * task_.plan.points() / sharers);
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
  most = std::min<std::uint64_t>({most,
                                  chunk_sizer_.most_instances(points.size(), block.realizations()),
                                  reuses_graphs(calls) ? budget_.graphs : most});
  most = std::max(most, 1U);
  Job job = jobs_.job_for(calls.front(), block.instance, most);
  job.first_realization = block.first;
  job.realizations = std::min(block.realizations(), kMostCells);
  const Approach approach = backend_->approach(job);
  batch_ = approach.realizations;
  return std::clamp(approach.instances, 1U, most);
}

bool Evaluator::reuses_graphs(std::span<const Call> calls) const {
  return calls.size() > 1 || measures_of(task_.plan).cores;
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
  report.moments.resize(rows * plan.tallies.size());
  report.giants.resize(points.size());
  if (samples) report.samples.resize(rows * block.realizations() * plan.sample_values());

  const Stopwatch stopwatch;
  const std::vector<Call> calls = jobs_.calls_for(points);
  for (const Call& call : calls) {
    Job job = jobs_.job_for(call, block.instance, report.instances);
    job.first_realization = block.first;
    job.realizations = static_cast<std::uint32_t>(block.realizations());
    job.stop = &stop_;
    job.throw_if_stopped();
    if (report.instances == 1 || reuses_graphs(calls)) jobs_.share(job, call, budget_.rankings);
    run_call(job, call, points, report);
  }
  combine(report.counts);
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

  Answer answer{
      .job = job,
      .results = results_,
      .least_giant = fixed_need(0, kUnlisted, share_level(plan.survivors), job.network.nodes),
      .threads = threads_};
  for (; answer.instance < report.instances; ++answer.instance) {
    for (answer.point = 0; answer.point < slots.size(); ++answer.point) {
      if (!call.baselines.empty()) answer.baseline = call.baselines[answer.point];
      tallier_.take(answer, points[slots[answer.point]], slots[answer.point], points.size(),
                    report);
    }
  }
}

}  // namespace kperc
