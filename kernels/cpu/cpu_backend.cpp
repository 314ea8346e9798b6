#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <fstream>
#include <optional>
#include <utility>

#include "kernels/cpu/profiles.hpp"
#include "kernels/cpu/run_curve.hpp"
#include "kernels/cpu/sample.hpp"
#include "kernels/cpu/schedule.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "kernels/cpu/single_samples.hpp"
#include "kernels/cpu/step_planes.hpp"
#include "kernels/staged.hpp"
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/stopwatch.hpp"
#include "src/base/threads.hpp"

namespace kperc {
namespace cpu {
namespace {

std::string processor_name() {
  std::ifstream description("/proc/cpuinfo");
  for (std::string line; std::getline(description, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "CPU";
}

const PruningKernel& kernel_named(const std::string& name) {
  for (const PruningKernel& kernel : kPruningKernels) {
    if (name.empty() || name == kernel.name) return kernel;
  }
  throw UsageError(fmt::format("the cpu backend has no kernel '{}'; it has {}", name,
                               fmt::join(cpu_kernel_names(), ", ")));
}

// With fewer points than this, bit planes are quicker one point after another. Under an attack each
// of those points would ask for the ranks again.
constexpr std::size_t kFewestSteps = 12;
constexpr std::size_t kFewestAttackSteps = 2;
// A graph that serves no more realizations of curves than this is not worth laying out.
constexpr std::size_t kMostWalkedSamples = 4;
// About a hundredth of a second's work, in nodes and links.
constexpr std::uint64_t kWalkedAtOnce = 1 << 21;

class CpuBackend final : public Backend {
 public:
  explicit CpuBackend(const BackendOptions& options)
      : kernel_(kernel_named(options.kernel)),
        vectors_(choose_vectors()),
        threads_(options.threads == 0 ? default_threads() : options.threads),
        max_memory_(options.max_memory) {}

  [[nodiscard]] std::string describe() const override {
    return fmt::format("{}, {} thread{}, {} vectors, {} kernel", processor_name(), threads_,
                       threads_ == 1 ? "" : "s", vectors_, kernel_.name);
  }

  void load(const Graph& graph) override {
    release_graph();
    spaces_.clear();
    graph_ = &graph;
    const std::uint64_t free = available_host_memory();
    const std::uint64_t limit = max_memory_ == 0 ? free : std::min(max_memory_, free);
    layout_bytes_ = Layout::bytes_for(graph);
    const auto require = [&](std::uint64_t bytes) {
      if (bytes <= limit) return;
      throw Error(fmt::format("the CPU backend needs at least {} for this graph, but {} {}",
                              format_bytes(static_cast<double>(bytes)),
                              limit == free ? "the free memory is" : "--max-memory leaves it",
                              format_bytes(static_cast<double>(limit))));
    };
    require(layout_bytes_ + Workspace::bytes_for({graph.nodes, 0}, kSmallestWorkspace));
    layout_.emplace(graph, threads_);
    require(layout_bytes_ + Workspace::bytes_for(layout_->extent(), kSmallestWorkspace));
    resources_ = {threads_, limit - layout_bytes_};
  }

  [[nodiscard]] std::uint32_t batch_realizations() const override {
    if (!layout_) return kMaxLanes;
    const Schedule schedule =
        plan_schedule(*layout_, resources_, 1, std::uint64_t{kMaxWords} * threads_);
    return schedule.words * schedule.workspaces * kWordLanes;
  }

  void run(const Job& job, std::span<Sizes> sizes) override {
    if (job.realizations == 0) return;
    std::vector<Curve> curves = find_curves(job.points);
    const std::span fixed(
        std::stable_partition(curves.begin(), curves.end(),
                              [&](const Curve& curve) { return is_random(job, curve); }),
        curves.end());
    run_random_curves(job, {curves.begin(), curves.end() - std::ssize(fixed)}, sizes);
    if (fixed.empty()) return;

    // Without chance, as at p = 1 under a ranked scheme, one realization stands for all.
    Job once = job;
    once.realizations = 1;
    std::vector<Sizes> found(job.points.size());
    std::vector<std::uint64_t> counts(job.counts.size());
    once.counts = counts;
    run_curves(once, fixed, found);
    for (std::size_t at = 0; at < counts.size(); ++at)
      job.counts[at] += counts[at] * job.realizations;
    for (const Curve& curve : fixed) {
      for (const std::size_t point : curve.points) {
        std::ranges::fill(sizes.subspan(point * job.realizations, job.realizations), found[point]);
      }
    }
  }

  [[nodiscard]] std::uint32_t batch_instances(const Instances& instances,
                                              const Job& job) const override {
    const std::size_t samples = find_curves(job.points).size() * job.realizations;
    if (kernel_.sweeps == Sweeps::kNever ||
        samples > kMostWalkedSamples * (job.points.size() < kFewestSteps ? 1 : 4))
      return 0;
    const std::uint64_t work = samples * (instances.nodes + instances.links);
    return walkers_for(instances) *
           std::max<std::uint64_t>(kWalkedAtOnce / work, threads_ > 1 ? 4 : 1);
  }

  void run_instances(const Instances& instances, const Job& job, std::span<Sizes> sizes) override {
    release_graph();
    walk_curves(spaces_for(instances), instances, job, find_curves(job.points), sizes);
  }

  [[nodiscard]] std::uint32_t batch_descents(const Instances& instances) const override {
    return threads_ * std::max<std::uint64_t>(kWalkedAtOnce / (instances.nodes + instances.links),
                                              threads_ > 1 ? 4 : 1);
  }

  void descend(const Instances& instances, const Job& job, Axis axis,
               std::span<Descent> found) override {
    release_graph();
    walk_descents(spaces_for(instances), instances, job, axis, found);
  }

  Profile take_profile() override { return std::exchange(profile_, {}); }

 private:
  [[nodiscard]] bool is_random(const Job& job, const Curve& curve) const {
    return std::ranges::any_of(curve.points, [&](std::uint32_t index) {
      const Point& point = job.points[index];
      return !is_fixed_level(job, layout_->nodes, Purpose::kFailure, point.spared) ||
             !is_fixed_level(job, layout_->nodes, Purpose::kReinforcement, point.reinforced);
    });
  }

  void release_graph() {
    workspaces_.clear();
    step_planes_.clear();
    layout_.reset();
    has_long_cascades_ = false;
  }

  // How many threads can each hold a graph, its generator and a `LinkWalk`.
  [[nodiscard]] unsigned walkers_for(const Instances& instances) const {
    const std::uint64_t each =
        LinkWalk::bytes_for(instances.nodes, instances.links) + 3 * sizeof(Link) * instances.links;
    if (max_memory_ != 0) return std::min<std::uint64_t>(threads_, max_memory_ / each);
    return std::min<std::uint64_t>(threads_, free_at_start_ / each);
  }

  std::span<SampleSpace> spaces_for(const Instances& instances) {
    spaces_.resize(walkers_for(instances));
    if (!spaces_.empty()) return spaces_;
    throw Error(fmt::format(
        "the CPU backend needs more than {} for a graph of {} nodes, but {}",
        format_bytes(static_cast<double>(LinkWalk::bytes_for(instances.nodes, instances.links))),
        instances.nodes, max_memory_ != 0 ? "--max-memory leaves it less" : "less is free"));
  }

  // The threads that can run this curve on `StepPlanes`; zero if another method suits it better.
  [[nodiscard]] unsigned steppers_for(const Job& job, const Curve& curve) const {
    const Point& top = job.points[curve.points[0]];
    const std::size_t fewest = job.failure_ranks != nullptr ? kFewestAttackSteps : kFewestSteps;
    if (kernel_.sweeps != Sweeps::kWhenCheaper || has_long_cascades_ ||
        curve.axis == Axis::kLinks || top.links < layout_->links.size() ||
        top.k > kMostStepNeighbours || curve.points.size() < fewest ||
        curve.points.size() > kMostByteSteps) {
      return 0;
    }
    const auto fitting = static_cast<unsigned>(std::min<std::uint64_t>(
        threads_, resources_.bytes / StepPlanes::bytes_for(layout_->extent())));
    // A lane here costs about a third of what it does in a sweep, which keeps every thread busy.
    const std::uint64_t busy_lanes =
        std::min<std::uint64_t>(job.realizations, fitting * kStepLanes);
    return 3 * busy_lanes >= threads_ * kStepLanes ? fitting : 0;
  }

  // Returns false if it gave up.
  bool step_curves(const Job& job, std::span<const Curve> curves, unsigned members,
                   std::span<Sizes> sizes) {
    workspaces_.clear();
    while (step_planes_.size() < members) step_planes_.emplace_back(*layout_);
    profile_.peak_bytes = std::max(
        profile_.peak_bytes, layout_bytes_ + members * StepPlanes::bytes_for(layout_->extent()));
    const std::uint64_t start = job.first_realization / kWordLanes * kWordLanes;
    const std::uint64_t end = job.first_realization + job.realizations;
    const Stopwatch stopwatch;
    std::vector<Profile> profiles(members);
    std::atomic<bool> gave_up = false;
    share_work(members, (end - start + kStepLanes - 1) / kStepLanes * curves.size(),
               [&](std::size_t task, unsigned member) {
                 const Curve& curve = curves[task % curves.size()];
                 const std::uint64_t first = start + task / curves.size() * kStepLanes;
                 StepPlanes& planes = step_planes_[member];
                 if (gave_up || !planes.run(job, stepped(job, layout_->nodes, curve),
                                            first / kWordLanes, profiles[member])) {
                   gave_up = true;
                   return;
                 }
                 for (std::size_t step = 0; step < curve.points.size(); ++step) {
                   Sizes* const row =
                       &sizes[std::size_t{curve.points[curve.points.size() - 1 - step]} *
                              job.realizations];
                   for (auto at = std::max(first, job.first_realization);
                        at < std::min(first + kStepLanes, end); ++at) {
                     row[at - job.first_realization] = planes.sizes(step, at - first);
                   }
                 }
               });
    add_overlapping(profile_, profiles, stopwatch.seconds());
    return !gave_up;
  }

  void run_random_curves(const Job& job, std::vector<Curve> curves, std::span<Sizes> sizes) {
    const auto others =
        std::stable_partition(curves.begin(), curves.end(),
                              [&](const Curve& curve) { return steppers_for(job, curve) > 0; });
    if (others != curves.begin()) {
      has_long_cascades_ =
          !step_curves(job, {curves.begin(), others}, steppers_for(job, curves[0]), sizes);
      if (!has_long_cascades_) curves.erase(curves.begin(), others);
    }
    run_curves(job, curves, sizes);
  }

  void prepare_workspaces(const Schedule& schedule) {
    step_planes_.clear();
    if (workspaces_.size() != schedule.workspaces || workspaces_[0].shape != schedule.shape) {
      workspaces_.clear();
      while (workspaces_.size() < schedule.workspaces) {
        workspaces_.emplace_back(*layout_, schedule.shape);
      }
    }
    profile_.peak_bytes =
        std::max(profile_.peak_bytes,
                 layout_bytes_ +
                     schedule.workspaces * Workspace::bytes_for(layout_->extent(), schedule.shape));
  }

  void run_curves(const Job& job, std::span<const Curve> curves, std::span<Sizes> sizes) {
    if (curves.empty()) return;
    if (job.failure_ranks != nullptr && curves[0].points.size() > 1) {
      const Instances loaded{
          .nodes = graph_->nodes, .links = graph_->links.size(), .graph = [&](std::uint32_t) {
            return std::shared_ptr<const Graph>(std::shared_ptr<void>(), graph_);
          }};
      return walk_curves(spaces_for(loaded), loaded, job, curves, sizes);
    }
    const std::uint64_t first_word = job.first_realization / kWordLanes;
    const std::uint64_t words =
        (job.first_realization + job.realizations - 1) / kWordLanes + 1 - first_word;
    const Schedule schedule = plan_schedule(*layout_, resources_, curves.size(), words);
    prepare_workspaces(schedule);

    const Stopwatch stopwatch;
    std::vector<Profile> profiles(schedule.workspaces);
    const std::uint64_t batches = (words + schedule.words - 1) / schedule.words;
    share_work(
        schedule.workspaces, batches * curves.size(), [&](std::size_t task, unsigned member) {
          const std::uint64_t done = task / curves.size() * schedule.words;
          const auto width = std::min<std::uint64_t>(schedule.words, std::bit_ceil(words - done));
          Batch batch(*layout_, workspaces_[member], job, first_word + done,
                      static_cast<unsigned>(width));
          run_curve(batch, kernel_, curves[task % curves.size()], sizes);
          add_profile(profiles[member], batch.profile);
        });
    add_overlapping(profile_, profiles, stopwatch.seconds());
  }

  const PruningKernel& kernel_;
  std::string vectors_;
  unsigned threads_;
  std::uint64_t max_memory_;
  std::uint64_t free_at_start_ = available_host_memory();
  const Graph* graph_ = nullptr;
  std::optional<Layout> layout_;
  bool has_long_cascades_ = false;
  std::uint64_t layout_bytes_ = 0;
  Resources resources_;
  std::vector<Workspace> workspaces_;
  std::vector<StepPlanes> step_planes_;
  std::vector<SampleSpace> spaces_;
  Profile profile_;
};

}  // namespace
}  // namespace cpu

std::unique_ptr<Backend> make_cpu_backend(const BackendOptions& options) {
  return std::make_unique<cpu::CpuBackend>(options);
}

std::vector<std::string> cpu_kernel_names() {
  std::vector<std::string> names;
  for (const cpu::PruningKernel& kernel : cpu::kPruningKernels) names.emplace_back(kernel.name);
  return names;
}

}  // namespace kperc
