// The one place that launches. Every kernel strides over its work, so any grid is correct.
#pragma once

#include <type_traits>

#include "kernels/cuda/runtime/device.hpp"
#include "kernels/cuda/runtime/vocabulary.cuh"

namespace kperc::gpu {

struct Grid {
  // How many threads the work could keep busy.
  std::uint64_t threads;
  // Whether the kernel calls `sync_grid`.
  bool cooperative = false;
};

// `stage` is what errors call the kernel.
template <class... Arguments>
void launch(Device& device, const char* stage, Grid grid, void (*kernel)(Arguments...),
            std::type_identity_t<Arguments>... arguments) {
  void* addresses[] = {&arguments...};
  device.launch(stage, reinterpret_cast<const void*>(kernel), grid.threads, grid.cooperative,
                addresses);
}

// For a cooperative kernel that may pause to spare the watchdog. Its first argument says whether it
// resumes.
template <class... Arguments>
void launch_until_done(Device& device, const char* stage, std::uint64_t threads,
                       void (*kernel)(bool, Arguments...),
                       std::type_identity_t<Arguments>... arguments) {
  bool resumes = false;
  do {
    launch(device, stage, {.threads = threads, .cooperative = true}, kernel, resumes, arguments...);
    resumes = device.kernel_paused();
  } while (resumes);
}

}  // namespace kperc::gpu
