#pragma once

#include <bit>
#include <cstdint>

#include "src/base/graph.hpp"

namespace kperc {

// Tells apart inputs that differ by accident. Checkpoints store it, so it must never change.
class Fingerprint {
 public:
  // One step of SplitMix64, a bijection, so a single changed word always shows.
  void add(std::uint64_t word) {
    state_ = (state_ ^ word) + 0x9e3779b97f4a7c15U;
    state_ = (state_ ^ state_ >> 30) * 0xbf58476d1ce4e5b9U;
    state_ = (state_ ^ state_ >> 27) * 0x94d049bb133111ebU;
    state_ ^= state_ >> 31;
  }

  // Adding zero turns -0 into +0.
  void add_real(double value) { add(std::bit_cast<std::uint64_t>(value + 0.0)); }

  [[nodiscard]] std::uint64_t value() const { return state_; }

 private:
  std::uint64_t state_ = 0;
};

// Covers the order of the links too.
inline std::uint64_t fingerprint_of(const Graph& graph) {
  Fingerprint fingerprint;
  fingerprint.add(graph.nodes);
  for (const Link& link : graph.links) fingerprint.add(std::uint64_t{link.u} << 32 | link.v);
  if (graph.layers > 1) fingerprint.add(2 * graph.layers + (graph.directed ? 1 : 0));
  for (const auto [of_u, of_v] : graph.link_layers)
    fingerprint.add(std::uint64_t{of_u} << 16 | of_v);
  return fingerprint.value();
}

}  // namespace kperc
