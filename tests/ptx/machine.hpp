// The simulated GPUs as a test sees them: how they behave, and what they have counted.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>

namespace kperc::ptx {

// A program starts with the PTXRUN_* variables of docs/interpreter.md.
struct Settings {
  int driver_version = 99000;
  int devices = 1;
  // The compute capability times 10; zero for that of the program's newest PTX.
  int architecture = 0;
  bool cooperative_launch = true;
  int multiprocessors = 2;
  int blocks_each = 4;
  std::uint64_t memory = std::uint64_t{4} << 30;
  std::uint64_t max_allocation = ~std::uint64_t{0};
  // Unless zero, the GPU has a watchdog, which ends a launch of more grid barriers than this.
  std::uint64_t watchdog = 0;
  // The launch that fails, from 1.
  std::uint64_t failing_launch = 0;

  std::uint64_t seed = 1;
  // Warps split at random, and blocks run at very different speeds.
  bool wild = false;
  bool check_races = false;
  // Loads may be stale, and a copy uses even pageable memory only when its stream gets to it.
  bool unkind = check_races;
  // Otherwise a kernel's fault is an error of the runtime, with the fault for its message.
  bool fault_ends_process = false;

  // Rewrites each line of PTX in the kernels of this name, to plant a fault.
  std::string rewritten_kernel;
  std::function<std::string(const std::string& line)> rewrite;
  // Called as each kernel starts to run.
  std::function<void()> on_launch;
};

struct KernelCounts {
  // Of PTX, once for each warp that issues them, and without the polling at grid barriers.
  std::uint64_t instructions = 0;
  // The 32-byte pieces of global memory that warps ask for, before any cache.
  std::uint64_t sectors = 0;
  std::uint64_t atomics = 0;
  std::uint64_t grid_barriers = 0;
};

struct Counts {
  // By name, without namespace and template arguments.
  std::map<std::string, KernelCounts> kernels;
  // The names given to `KPERC_TRACE` that some thread passed.
  std::set<std::string> branches;
  // The GPUs that have run a kernel.
  std::set<int> devices;
  std::uint64_t launches = 0;
  // Of all kernels, in launches that fill the GPU.
  std::uint64_t full_grid_instructions = 0;
  std::uint64_t host_waits = 0;
  std::uint64_t allocations = 0;
  std::uint64_t failed_allocations = 0;
  std::uint64_t peak_bytes = 0;
  // Copied between the host and a GPU.
  std::uint64_t bus_bytes = 0;
};

Settings& settings();
Counts& counts();

// Starts again with no counts and no error.
void reset(const Settings& chosen);

// Allocations, streams and events that have not been released.
std::uint64_t live_resources();

}  // namespace kperc::ptx
