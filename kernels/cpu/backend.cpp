// The CPU's table of methods.
#include "kernels/backend.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <utility>

#include "kernels/cpu/machine.hpp"
#include "kernels/cpu/node_steps.hpp"
#include "kernels/cpu/planes/prune.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "kernels/method.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/threads.hpp"

namespace kperc {
namespace cpu {
namespace {

struct CpuMethod : Method<Machine> {
  Effort (*effort)(const Machine&, const Job&);
};

template <auto kEffort, auto kWork>
constexpr CpuMethod method_of(std::string_view name, bool descends, Traits serves) {
  return {{name, descends, serves,
           [](const Machine& machine, const Job& job) {
             return time_of(machine, job, kEffort(machine, job));
           },
           [](Machine& machine, const Job& job, Results& results) {
             share_instances(machine, job, kEffort(machine, job), kWork(machine, job), results);
           }},
          kEffort};
}

constexpr Traits kCurveTraits = trait::kExactSampling | trait::kScheme | trait::kAttack |
                                trait::kAnchor | trait::kFewerLinks | trait::kOwnLinks |
                                trait::kOtherK | trait::kShare | trait::kNodeK | trait::kLayers |
                                trait::kSecond | trait::kSquares | trait::kCorona;

constexpr std::array kCpuMethods{
    method_of<planes_effort, planes_work>("planes", false, trait::kAll),
    method_of<walk_effort, walk_work>("walk", true, trait::kAll),
    method_of<curves_effort, curves_work>("curves", false, kCurveTraits),
    method_of<walk_effort, walk_work>("walk", false,
                                      kCurveTraits | trait::kDuration | trait::kCascade)};

std::string processor_name() {
  std::ifstream description("/proc/cpuinfo");
  for (std::string line; std::getline(description, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "CPU";
}

const PruningKernel& kernel_named(const std::string& name) {
  for (const PruningKernel& kernel : pruning_kernels()) {
    if (name.empty() || name == kernel.name) return kernel;
  }
  throw UsageError(fmt::format("the cpu backend has no kernel '{}'; it has {}", name,
                               fmt::join(cpu_kernel_names(), ", ")));
}

// Without chance, as at p = 1 under a ranked scheme, one realization stands for all.
Job without_repeats(Job job) {
  const auto is_random = [&](const Point& point) {
    return std::ranges::any_of(kPickingPurposes, [&](Purpose purpose) {
      return !is_fixed_level(job, purpose, level_of(point, purpose));
    });
  };
  if (!job.measures.descent && !job.measures.cores && std::ranges::none_of(job.points, is_random))
    job.realizations = std::min(job.realizations, 1U);
  return job;
}

void repeat_results(const Results& one, std::uint32_t times, Results& all) {
  for (std::size_t cell = 0; cell < all.sizes.size(); ++cell) {
    all.sizes[cell] = one.sizes[cell / times];
    if (!all.details.empty()) all.details[cell] = one.details[cell / times];
  }
  all.cascades = one.cascades;
  for (std::vector<RoundLosses>& cascade : all.cascades) {
    for (RoundLosses& round : cascade)
      round = {round.nodes * times, round.squares * times, round.running * times};
  }
  std::ranges::transform(one.node_counts, all.node_counts.begin(), [&](const NodeCounts& node) {
    return NodeCounts{node.in_core * times, node.in_giant * times, node.standing * times};
  });
}

class CpuBackend final : public Backend {
 public:
  explicit CpuBackend(const BackendOptions& options)
      : machine_{kernel_named(options.kernel),
                 options.threads == 0 ? default_threads() : options.threads, options.max_memory,
                 available_host_memory()},
        vectors_(choose_vectors()),
        forced_(options.method.empty() ? machine_.kernel.method : options.method) {}

  [[nodiscard]] std::string describe() const override {
    return fmt::format("{}, {} thread{}, {} vectors, {} kernel", processor_name(), machine_.threads,
                       machine_.threads == 1 ? "" : "s", vectors_, machine_.kernel.name);
  }

  [[nodiscard]] Approach approach(const Job& whole) const override {
    const Job job = without_repeats(whole);
    const CpuMethod& method = choose(job);
    const Effort effort = method.effort(machine_, job);
    constexpr std::uint32_t kRepeatedAtOnce = 1024;
    return {method.name, instances_at_once(machine_, job, effort),
            job.realizations < whole.realizations ? kRepeatedAtOnce : effort.realizations};
  }

  std::string_view run(const Job& whole, Results& results) override {
    const Job job = without_repeats(whole);
    const CpuMethod& method = choose(job);
    results.reset(whole);
    if (job.realizations == 0 || job.points.empty()) return method.name;
    if (job.realizations == whole.realizations) {
      method.run(machine_, job, results);
    } else {
      Results one;
      one.reset(job);
      method.run(machine_, job, one);
      repeat_results(one, whole.realizations, results);
    }
    return method.name;
  }

  Profile take_profile() override { return std::exchange(machine_.profile, {}); }

 private:
  [[nodiscard]] const CpuMethod& choose(const Job& job) const {
    return kCpuMethods[&choose_method<Machine>(methods_, machine_, job, forced_) - methods_.data()];
  }

  std::vector<Method<Machine>> methods_{kCpuMethods.begin(), kCpuMethods.end()};
  Machine machine_;
  std::string vectors_;
  std::string forced_;
};

}  // namespace
}  // namespace cpu

std::unique_ptr<Backend> make_cpu_backend(const BackendOptions& options) {
  return std::make_unique<cpu::CpuBackend>(options);
}

std::vector<std::string> cpu_kernel_names() {
  std::vector<std::string> names;
  for (const cpu::PruningKernel& kernel : cpu::pruning_kernels()) names.emplace_back(kernel.name);
  return names;
}

}  // namespace kperc
