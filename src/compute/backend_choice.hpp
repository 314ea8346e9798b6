#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "kernels/backend.hpp"
#include "kperc/observer.hpp"
#include "src/plan/computing.hpp"

namespace kperc {

struct BackendChoice {
  BackendKind kind = BackendKind::kCpu;
  // Under MPI these hold this rank's share of its machine.
  BackendOptions options;
  // The GPUs that share an ensemble, of which `options` names the first.
  std::vector<int> devices;
};

// Nodes and links, summed over the graphs, and over every realization of every point.
struct JobWork {
  double graph_elements = 0;
  double sample_elements = 0;
  // The same, over the realizations whose order of nodes is drawn step by step.
  double ordered_elements = 0;
  // The first that the backend will get, if it is known.
  const Job* first_job = nullptr;
};

// Checks that the backend starts, and notes which it is and why. Only `auto` ever falls back to the
// CPU, as it does for a job whose `work` is known and does not suit a GPU.
BackendChoice choose_backend(const Computing& computing, const Observer& observer = {},
                             const std::optional<JobWork>& work = {});

// --threads, or else every core that this process may use.
unsigned threads_of(const BackendOptions& options);

std::unique_ptr<Backend> make_backend(const BackendChoice& choice);

}  // namespace kperc
