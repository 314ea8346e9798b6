#include "src/compute/backend_choice.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <vector>

#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/transport.hpp"

namespace kperc {
namespace {

BackendChoice choice_of(BackendKind kind, const Computing& computing) {
  const MachineShare share = machine_share();
  BackendChoice choice{kind,
                       {.kernel = computing.kernel,
                        .threads = computing.threads != 0 ? computing.threads : share.cores,
                        .max_memory = computing.max_memory}};
  if (kind == BackendKind::kCuda) {
    choice.options.device =
        computing.device.value_or(share.local_rank % std::max(cuda_device_count(), 1));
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

}  // namespace

BackendChoice choose_backend(const Computing& computing, const Observer& observer) {
  const auto start = [&](BackendKind kind, const std::string& reason) {
    BackendChoice choice = choice_of(kind, computing);
    const std::string hardware = make_backend(choice)->describe();
    note(observer, fmt::format("backend {} ({}){}", backend_name(kind), hardware, reason));
    return choice;
  };
  if (computing.backend) return start(*computing.backend, "");
  if (is_cpu_kernel_alone(computing.kernel)) {
    return start(BackendKind::kCpu, ", because only it has kernel " + computing.kernel);
  }
  try {
    return start(BackendKind::kCuda, ", because a GPU is usable");
  } catch (const Error& error) {
    // On a machine with GPUs, a wrong device or kernel is a mistake to report.
    const bool particular = computing.device || !computing.kernel.empty();
    if (particular && cuda_device_count() > 0) throw;
    return start(BackendKind::kCpu, fmt::format(", because {}", error.what()));
  }
}

unsigned threads_of(const BackendOptions& options) {
  return options.threads != 0 ? options.threads : static_cast<unsigned>(omp_get_max_threads());
}

std::unique_ptr<Backend> make_backend(const BackendChoice& choice) {
  if (choice.kind == BackendKind::kCuda) return make_cuda_backend(choice.options);
  if (choice.kind == BackendKind::kCpu) return make_cpu_backend(choice.options);
  return make_reference_backend(choice.options);
}

}  // namespace kperc
