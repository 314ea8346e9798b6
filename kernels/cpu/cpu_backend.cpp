#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <fstream>
#include <optional>
#include <utility>

#include "kernels/backend.hpp"
#include "kernels/cpu/profiles.hpp"
#include "kernels/cpu/run_curve.hpp"
#include "kernels/cpu/sample.hpp"
#include "kernels/cpu/schedule.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "kernels/cpu/team.hpp"
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/stopwatch.hpp"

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

class CpuBackend final : public Backend {
 public:
  explicit CpuBackend(const BackendOptions& options)
      : kernel_(kernel_named(options.kernel)),
        vectors_(choose_vectors()),
        threads_(options.threads == 0 ? available_threads() : options.threads),
        max_memory_(options.max_memory) {}

  [[nodiscard]] std::string describe() const override {
    return fmt::format("{}, {} thread{}, {} vectors, {} kernel", processor_name(), threads_,
                       threads_ == 1 ? "" : "s", vectors_, kernel_.name);
  }

  void load(const Graph& graph) override {
    workspaces_.clear();
    layout_.reset();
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
    run_curves(job, std::span(curves).first(curves.size() - fixed.size()), sizes);
    if (fixed.empty()) return;

    // Without chance, as at p = 1 under a ranked scheme, one realization stands for all.
    Job once = job;
    once.realizations = 1;
    std::vector<Sizes> found(job.points.size());
    run_curves(once, fixed, found);
    for (const Curve& curve : fixed) {
      for (const std::size_t point : curve.points) {
        std::ranges::fill(sizes.subspan(point * job.realizations, job.realizations), found[point]);
      }
    }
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

  void prepare_workspaces(const Schedule& schedule) {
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
    const std::uint64_t first_word = job.first_realization / kWordLanes;
    const std::uint64_t words =
        (job.first_realization + job.realizations - 1) / kWordLanes + 1 - first_word;
    const Schedule schedule = plan_schedule(*layout_, resources_, curves.size(), words);
    prepare_workspaces(schedule);

    const Stopwatch stopwatch;
    std::vector<Profile> profiles(schedule.workspaces);
    const std::uint64_t batches = (words + schedule.words - 1) / schedule.words;
    share(schedule.workspaces, batches * curves.size(), [&](std::size_t task, unsigned member) {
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
  std::optional<Layout> layout_;
  std::uint64_t layout_bytes_ = 0;
  Resources resources_;
  std::vector<Workspace> workspaces_;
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
