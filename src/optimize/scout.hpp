// A look at every node on a few fresh realizations, which tells the search what to try.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/optimize/effort.hpp"
#include "src/optimize/pruned_realization.hpp"

namespace kperc {

class Scout {
 public:
  // Realizations before this word are left for scoring.
  static constexpr std::uint64_t kFirstWord = kFirstSearchRealization / kWordLanes + (1U << 20);

  Scout(const Csr& graph, const AnchorProblem& problem, Effort& effort);

  // For each of `nodes`, how much larger the giant is with it as an anchor than as an ordinary
  // node, summed over `lanes` realizations, at most 32.
  std::vector<double> look(const NodeFlags& anchored, unsigned lanes,
                           std::span<const NodeId> nodes);

  // The work of one realization in the last look, or a guess before the first.
  [[nodiscard]] double lane_work() const { return lane_work_; }

  [[nodiscard]] std::uint32_t need(NodeId node) const { return needs_[node]; }

  // The needs in a fresh realization, which are out of reach for the nodes that fail.
  std::vector<std::uint32_t> thin();

 private:
  struct Gains {
    std::uint64_t if_failed = 0;
    std::uint64_t if_spared = 0;
    // What the lanes' own values of p add to the gain at their mean, in fixed point.
    std::int64_t tilt = 0;
  };

  struct Member {
    PrunedRealization realization;
    std::vector<Gains> sums;
    std::uint64_t visits = 0;
  };

  const Csr& graph_;
  const AnchorProblem& problem_;
  Effort& effort_;
  std::vector<std::uint32_t> needs_;
  std::vector<Member> members_;
  std::uint64_t next_word_ = kFirstWord;
  double lane_work_;
};

}  // namespace kperc
