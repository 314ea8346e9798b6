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

BackendChoice choice_named(const std::string& name, const Parameters& parameters) {
  const MachineShare share = machine_share();
  BackendChoice choice{name,
                       {.kernel = parameters.kernel,
                        .threads = parameters.threads != 0 ? parameters.threads : share.cores,
                        .max_memory = parameters.max_memory}};
  if (name == "cuda") {
    choice.options.device =
        parameters.device.value_or(share.local_rank % std::max(cuda_device_count(), 1));
  } else if (parameters.max_memory == 0 && share.local_ranks > 1) {
    choice.options.max_memory = available_host_memory() / share.local_ranks;
  }
  return choice;
}

BackendChoice start_backend(const std::string& name, const Parameters& parameters,
                            const std::string& reason) {
  BackendChoice choice = choice_named(name, parameters);
  const std::string hardware = make_backend(choice)->describe();
  note(parameters.observer, fmt::format("backend {} ({}){}", name, hardware, reason));
  return choice;
}

bool is_cpu_kernel_alone(const std::string& kernel) {
  const auto has_it = [&](const std::vector<std::string>& names) {
    return std::ranges::find(names, kernel) != names.end();
  };
  return has_it(cpu_kernel_names()) && !has_it(cuda_kernel_names());
}

}  // namespace

void check_backend_parameters(const Parameters& parameters) {
  const std::string& name = parameters.backend;
  if (!name.empty() && name != "auto" && name != "cuda" && name != "cpu" && name != "reference") {
    throw UsageError(fmt::format("unknown backend '{}': use auto, cuda, cpu or reference", name));
  }
  if (parameters.device.value_or(0) < 0) {
    throw UsageError(fmt::format("--device counts GPUs from 0, but is {}", *parameters.device));
  }
}

BackendChoice choose_backend(const Parameters& parameters) {
  check_backend_parameters(parameters);
  if (!parameters.backend.empty() && parameters.backend != "auto") {
    return start_backend(parameters.backend, parameters, "");
  }
  if (is_cpu_kernel_alone(parameters.kernel)) {
    return start_backend("cpu", parameters, ", because only it has kernel " + parameters.kernel);
  }
  try {
    return start_backend("cuda", parameters, ", because a GPU is usable");
  } catch (const Error& error) {
    // On a machine with GPUs, a wrong device or kernel is a mistake to report.
    const bool particular = parameters.device || !parameters.kernel.empty();
    if (particular && cuda_device_count() > 0) throw;
    return start_backend("cpu", parameters, fmt::format(", because {}", error.what()));
  }
}

unsigned threads_of(const BackendOptions& options) {
  return options.threads != 0 ? options.threads : static_cast<unsigned>(omp_get_max_threads());
}

std::unique_ptr<Backend> make_backend(const BackendChoice& choice) {
  if (choice.name == "cuda") return make_cuda_backend(choice.options);
  if (choice.name == "cpu") return make_cpu_backend(choice.options);
  return make_reference_backend(choice.options);
}

}  // namespace kperc
