#pragma once

#include <memory>

#include "kernels/backend.hpp"
#include "kperc/observer.hpp"
#include "src/plan/computing.hpp"

namespace kperc {

struct BackendChoice {
  BackendKind kind = BackendKind::kCpu;
  // Under MPI these hold this rank's share of its machine.
  BackendOptions options;
};

// Checks that the backend starts, and notes which it is and why. Only `auto` ever falls back to the
// CPU.
BackendChoice choose_backend(const Computing& computing, const Observer& observer = {});

// --threads, or else every core that this process may use.
unsigned threads_of(const BackendOptions& options);

std::unique_ptr<Backend> make_backend(const BackendChoice& choice);

}  // namespace kperc
