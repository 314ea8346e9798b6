// A CPU kernel: one realization at a time, with a count of live neighbours and a queue.
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kperc/kernel.hpp"

namespace {

void prune_one(const kperc::PruningProblem& problem, std::uint32_t word, std::uint32_t bit) {
  const auto at = [&](std::uint32_t node) { return std::size_t{node} * problem.words + word; };
  std::vector<std::uint32_t> live(problem.nodes);
  for (std::uint32_t node = 0; node < problem.nodes; ++node) {
    for (std::uint32_t link = problem.starts[node]; link < problem.ends[node]; ++link)
      live[node] += (problem.alive[at(problem.targets[link])] & bit) != 0 ? 1 : 0;
  }

  std::vector<std::uint32_t> removed;
  const auto remove_if_short = [&](std::uint32_t node) {
    const bool ordinary = (problem.alive[at(node)] & ~problem.reinforced[at(node)] & bit) != 0;
    if (!ordinary || live[node] >= problem.k[word]) return;
    problem.alive[at(node)] &= ~bit;
    removed.push_back(node);
  };
  for (std::uint32_t node = 0; node < problem.nodes; ++node) remove_if_short(node);
  for (std::size_t next = 0; next < removed.size();) {
    const std::uint32_t node = removed[next++];
    for (std::uint32_t link = problem.starts[node]; link < problem.ends[node]; ++link) {
      --live[problem.targets[link]];
      remove_if_short(problem.targets[link]);
    }
  }
}

// On the CPU there is one group.
void prune(const kperc::PruningProblem& problem) {
  for (std::uint32_t word = 0; word < problem.words; ++word) {
    for (std::uint32_t bit = 1; bit != 0; bit <<= 1) prune_one(problem, word, bit);
  }
}

const kperc::ExtraKernel kQueue(kperc::ExtraKernel::kCpu, "queue", prune);

}  // namespace
