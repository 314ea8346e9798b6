#include "src/compute/backend_choice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "kernels/gpu_bandwidth.hpp"
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/base/threads.hpp"
#include "src/cluster/transport.hpp"

namespace kperc {
namespace {

BackendChoice choice_of(BackendKind kind, const Computing& computing) {
  const MachineShare share = machine_share();
  const char* const method = std::getenv("KPERC_METHOD");
  BackendChoice choice{kind,
                       {.kernel = computing.kernel,
                        .method = method != nullptr ? method : "",
                        .threads = computing.threads != 0 ? computing.threads : share.cores,
                        .max_memory = computing.max_memory}};
  if (kind == BackendKind::kCuda) {
    const int count = std::max(cuda_device_count(), 1);
    choice.devices = computing.devices;
    if (computing.all_devices) {
      choice.devices.resize(count);
      std::iota(choice.devices.begin(), choice.devices.end(), 0);
    }
    if (choice.devices.empty()) choice.devices = {share.local_rank % count};
    // Ranks on one machine take one each.
    if (share.local_ranks > 1)
      choice.devices = {choice.devices[share.local_rank % choice.devices.size()]};
    choice.options.device = choice.devices.front();
  } else if (computing.max_memory == 0 && share.local_ranks > 1) {
    choice.options.max_memory = available_host_memory() / share.local_ranks;
  }
  return choice;
}

bool is_cpu_kernel_alone(const std::string& kernel) {
  const auto has_it = [&](const std::vector<std::string>& names) {
    return std::ranges::find(names, kernel) != names.end();
  };
  return has_it(cpu_kernel_names()) && !has_it(cuda_kernel_names());
}

// Rough figures for one core, which only have to tell milliseconds from seconds.
constexpr double kGraphSecondsPerElement = 2e-8;
constexpr double kSampleSecondsPerElement = 3e-10;

bool ends_before_a_gpu_starts(const JobWork& work, unsigned threads) {
  constexpr double kContextSeconds = 0.3;
  return kGraphSecondsPerElement * work.graph_elements +
             kSampleSecondsPerElement * work.sample_elements / threads <
         kContextSeconds;
}

// Whether most of the work is of kinds that the host does whatever the backend.
bool leaves_a_gpu_idle(const JobWork& work) {
  if (work.first_job == nullptr) return false;
  const Instances& network = work.first_job->network;
  const bool makes_graphs = network.count > 1 && !network.pairs && !network.thinning;
  return kGraphSecondsPerElement *
             ((makes_graphs ? work.graph_elements : 0) + work.ordered_elements) >
         kSampleSecondsPerElement * work.sample_elements;
}

// Throws `OutOfDeviceMemory` unless each GPU can take one word of the job's realizations. Where
// sizes alone do not tell, it tries.
void require_room_on_gpus(BackendChoice choice, Job job, const Observer& observer) {
  const auto nodes = static_cast<double>(job.network.nodes) * job.network.layers;
  const auto links =
      static_cast<double>(job.network.thinning ? job.network.thinning->links : job.network.links);
  const double least = 16 * links + 8 * nodes;
  const double ample = 100.0 * static_cast<double>(job.network.links) + 1000 * nodes;
  job.network.count = 1;
  job.points = job.points.first(1);
  job.realizations = std::min(job.realizations, job.measures.descent ? 1 : kWordLanes);
  job.stop = observer.stop;
  for (const int device : choice.devices) {
    choice.options.device = device;
    const std::uint64_t limit = choice.options.max_memory;
    const std::uint64_t unused = cuda_free_bytes(device);
    const auto room = static_cast<double>(limit == 0 ? unused : std::min(limit, unused));
    if (least > room) {
      throw OutOfDeviceMemory(fmt::format("this job needs over {} of GPU memory, and there is {}",
                                          format_bytes(least), format_bytes(room)));
    }
    Results results;
    if (ample > room) make_backend(choice)->run(job, results);
  }
}

// Starts each GPU once, so that a wrong one is reported before any work.
std::string describe_hardware(BackendChoice choice, const Job* job) {
  const auto describe = [&] {
    const auto backend = make_backend(choice);
    return job == nullptr
               ? backend->describe()
               : fmt::format("{}, method {}", backend->describe(), backend->approach(*job).method);
  };
  if (choice.devices.size() <= 1) return describe();
  std::string text;
  for (const int device : choice.devices) {
    choice.options.device = device;
    text += fmt::format("{}GPU {}: {}", text.empty() ? "" : "; ", device, describe());
  }
  return text;
}

}  // namespace

BackendChoice choose_backend(const Computing& computing, const Observer& observer,
                             const std::optional<JobWork>& work) {
  const auto start = [&](BackendKind kind, const std::string& reason) {
    BackendChoice choice = choice_of(kind, computing);
    const std::string hardware = describe_hardware(choice, work ? work->first_job : nullptr);
    note(observer, fmt::format("backend {} ({}){}", backend_name(kind), hardware, reason));
    return choice;
  };
  if (computing.backend) return start(*computing.backend, "");
  if (is_cpu_kernel_alone(computing.kernel)) {
    return start(BackendKind::kCpu, ", because only it has kernel " + computing.kernel);
  }
  const bool particular =
      !computing.devices.empty() || computing.all_devices || !computing.kernel.empty();
  // Even asking whether there is a GPU starts its driver.
  if (work && !particular && !cuda_kernel_names().empty() &&
      ends_before_a_gpu_starts(*work,
                               threads_of(choice_of(BackendKind::kCpu, computing).options))) {
    return start(BackendKind::kCpu, ", because this job ends sooner than a GPU would start");
  }
  try {
    if (work && work->first_job != nullptr && !particular && cuda_device_count() > 0) {
      if (leaves_a_gpu_idle(*work)) {
        throw Error("a GPU would mostly wait for the graphs or orders that the host makes");
      }
      require_room_on_gpus(choice_of(BackendKind::kCuda, computing), *work->first_job, observer);
    }
    return start(BackendKind::kCuda, ", because a GPU is usable");
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    // On a machine with GPUs, a wrong device or kernel is a mistake to report.
    if (particular && cuda_device_count() > 0) throw;
    return start(BackendKind::kCpu, fmt::format(", because {}", error.what()));
  }
}

unsigned threads_of(const BackendOptions& options) {
  return options.threads != 0 ? options.threads : default_threads();
}

std::unique_ptr<Backend> make_backend(const BackendChoice& choice) {
  if (choice.kind == BackendKind::kCuda) return make_cuda_backend(choice.options);
  if (choice.kind == BackendKind::kCpu) return make_cpu_backend(choice.options);
  return make_reference_backend(choice.options);
}

}  // namespace kperc
