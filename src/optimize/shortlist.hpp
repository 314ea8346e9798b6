// A cheap look at every node, which leaves the backend only a shortlist to score.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/csr.hpp"
#include "kernels/job.hpp"

namespace kperc {

struct ShortlistJob {
  Stream stream;
  std::uint32_t k = 0;
  // A Bernoulli level.
  std::uint64_t spared = kCertain;
  std::span<const NodeId> anchors;
  // The realizations are the first `lanes` of this word of 32.
  std::uint64_t word = 0;
  unsigned lanes = kWordLanes;
  // Zero for every core.
  unsigned threads = 0;
};

// For each node, how much the giant grows when it is reinforced too, summed over the realizations.
// A long chain of rescues is cut short, which makes its figure a lower bound.
std::vector<std::uint64_t> quick_gains(const Csr& graph, const ShortlistJob& job);

}  // namespace kperc
