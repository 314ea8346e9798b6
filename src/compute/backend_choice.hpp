#pragma once

#include <memory>
#include <string>

#include "kernels/backend.hpp"
#include "kperc/parameters.hpp"

namespace kperc {

struct BackendChoice {
  // "cuda", "cpu" or "reference".
  std::string name;
  // Under MPI these hold this rank's share of its machine.
  BackendOptions options;
};

// The checks that start nothing.
void check_backend_parameters(const Parameters& parameters);

// Reads --backend, --kernel, --device, --threads and --max-memory, checks that the backend starts,
// and notes which it is and why. Only `auto` ever falls back to the CPU.
BackendChoice choose_backend(const Parameters& parameters);

// --threads, or else every core that this process may use.
unsigned threads_of(const BackendOptions& options);

std::unique_ptr<Backend> make_backend(const BackendChoice& choice);

}  // namespace kperc
