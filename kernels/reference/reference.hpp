// The model, one realization at a time and as plainly as possible. Every other backend is checked
// against this, so it shares only the graph and the random stream with them.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/csr.hpp"
#include "kernels/model/results.hpp"

namespace kperc::reference {

// A node may be both reinforced and failed; it then survives.
struct Configuration {
  std::vector<bool> reinforced;
  std::vector<bool> failed;
  // Those picked to need `Point::other_k`.
  std::vector<bool> other;
  // By node and layer; empty where every node needs one K.
  std::vector<std::uint32_t> needs;
};

inline constexpr std::uint32_t kNeverRemoved = 0xffffffffU;

struct Outcome {
  std::vector<bool> in_core;
  // Of equally large components, the one that holds the lowest node.
  std::vector<bool> in_giant;
  // The synchronous round in which each node went, 0 if it failed.
  std::vector<std::uint32_t> rounds;
  // By node and layer: the neighbours that are in the core.
  std::vector<std::uint32_t> live_degrees;
  Sizes sizes;
  Details details;
};

// `point` is one of the instance's.
Configuration sample(const Job& job, const Instance& instance, const Point& point,
                     std::uint64_t realization);

// `k` serves a configuration without needs.
Outcome percolate(const Csr& graph, std::uint32_t k, const Configuration& configuration,
                  bool mutual = false);

// Adds the drops of the core to `drops`, by size, unless it is empty.
Descent descend(const Job& job, const Instance& instance, Point point, std::uint64_t realization,
                std::span<std::uint64_t> drops);

}  // namespace kperc::reference
