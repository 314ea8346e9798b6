// For a pruning kernel of your own; docs/kernels.md gives the contract.
#pragma once

#include <cstdint>

namespace kperc {

// Many realizations on one graph, a bit each. On a GPU all pointers are to device memory.
struct PruningProblem {
  std::uint32_t nodes;
  // The neighbours of v are targets[starts[v]] to targets[ends[v] - 1].
  const std::uint32_t* starts;
  const std::uint32_t* ends;
  const std::uint32_t* targets;

  // Node v's 32 bits of word w in group g are at [(g * nodes + v) * words + w].
  std::uint32_t groups;
  std::uint32_t words;
  std::uint32_t* alive;
  const std::uint32_t* reinforced;
  // At [g * words + w]: the live neighbours that an ordinary node needs in those 32.
  const std::uint32_t* k;

  // As many words as `alive`, and one more.
  std::uint32_t* scratch;
  // On a GPU, the `cudaStream_t` to queue the work on.
  void* stream;
};

// Define one at namespace scope, and `--kernel` knows the name.
struct ExtraKernel {
  enum Device : std::uint8_t { kCpu, kCuda };
  using Prune = void (*)(const PruningProblem&);

  ExtraKernel(Device device, const char* name, Prune prune);
};

}  // namespace kperc
