#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "kernels/cpu/lanes.hpp"
#include "kernels/cpu/layout.hpp"
#include "kernels/cpu/simd/visits.hpp"
#include "kernels/cpu/workspace.hpp"
#include "kernels/staged.hpp"

namespace kperc::cpu {

// Up to 512 realizations of a job, from realization 32 * first_word, on their way through sampling,
// pruning and labelling.
class Batch {
 public:
  Batch(const Layout& graph_layout, Workspace& workspace, const Job& whole_job, std::uint64_t word,
        unsigned word_count);

  // Leaves the first `links` links of the graph, no more than it has now.
  void keep_links(std::uint64_t links);

  // Shares the padded nodes among the threads, and passes each part with its thread's number.
  void for_ranges(const std::function<void(NodeRange, unsigned)>& work) const;

  [[nodiscard]] LaneCounts count(const Word* plane) const;
  [[nodiscard]] std::uint64_t realization(unsigned lane) const {
    return first_word * kWordLanes + lane;
  }
  [[nodiscard]] double mean_degree() const;
  void throw_if_stopped() const;

  const Layout& layout;
  Workspace& space;
  const Job& job;
  const std::uint64_t first_word;
  const unsigned words;
  // The lanes that belong to the job. All others are dead.
  LaneSet lanes;
  Neighbourhood graph;
  std::uint64_t kept_links;

  // Reinforced nodes are always alive.
  Word* const alive;
  Word* const reinforced;
  Word* const scratch[2];
  // Whoever borrows the plane of reinforced nodes clears this.
  bool has_reinforced = false;

  // Estimated cycles so far; see costs.hpp.
  double cost = 0;
  Profile profile;
};

}  // namespace kperc::cpu
