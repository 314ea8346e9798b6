#include "src/optimize/scout.hpp"

#include <algorithm>
#include <cmath>

#include "src/base/threads.hpp"
#include "src/optimize/contracted_graph.hpp"

namespace kperc {
namespace {

constexpr double kVisitWork = 4;
constexpr double kTiltUnit = 4096;

}  // namespace

Scout::Scout(const Csr& graph, const AnchorProblem& problem, Effort& effort)
    : graph_(graph),
      problem_(problem),
      effort_(effort),
      needs_(needs_of(problem)),
      lane_work_(kVisitWork * 3 * static_cast<double>(graph.targets.size() + 4UL * graph.nodes())) {
}

std::vector<double> Scout::look(const NodeFlags& anchored, unsigned lanes,
                                std::span<const NodeId> nodes) {
  const std::uint64_t word = next_word_++;
  const std::vector<std::uint32_t> spared = spared_lanes(problem_, word, lanes);
  const unsigned threads = std::min(lanes, problem_.threads);
  while (members_.size() < threads) members_.push_back({{graph_, needs_, problem_.objective}});
  for (Member& member : members_) {
    member.sums.assign(nodes.size(), {});
    member.visits = 0;
  }
  share_work(threads, lanes, [&](std::size_t lane, unsigned number) {
    effort_.throw_if_over();
    auto& [realization, sums, visits] = members_[number];
    realization.prune(spared, lane, anchored);
    const std::int64_t tilt =
        problem_.failure_ranks != nullptr
            ? 0
            : std::llround(kTiltUnit *
                           (mean_p(problem_) - p_of(problem_, word * kWordLanes + lane)));
    for (std::size_t index = 0; index < nodes.size(); ++index) {
      const Presence presence = realization.presence_of(nodes[index]);
      sums[index].if_failed += presence.gain;
      sums[index].if_spared += presence.needs_anchor ? presence.gain : 0;
      sums[index].tilt += presence.needs_anchor ? 0 : tilt * presence.gain;
    }
    visits += realization.visits();
  });

  // Weighing both states of a node by their chances removes the noise of its own draw.
  std::vector<double> sums(nodes.size());
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    Gains total;
    for (const Member& member : members_) {
      total.if_failed += member.sums[index].if_failed;
      total.if_spared += member.sums[index].if_spared;
      total.tilt += member.sums[index].tilt;
    }
    const double chance = failure_chance(problem_, spared[nodes[index]], lanes);
    sums[index] = chance * static_cast<double>(total.if_failed) +
                  (1 - chance) * static_cast<double>(total.if_spared) +
                  static_cast<double>(total.tilt) / kTiltUnit;
  }
  std::uint64_t visits = 6 * std::uint64_t{graph_.nodes()};
  for (const Member& member : members_) visits += member.visits;
  lane_work_ = kVisitWork * static_cast<double>(visits) / lanes + failure_work(problem_);
  effort_.spend(lane_work_ * lanes);
  return sums;
}

std::vector<std::uint32_t> Scout::thin() {
  const std::vector<std::uint32_t> spared = spared_lanes(problem_, next_word_++, 1);
  std::vector<std::uint32_t> needs = needs_;
  for (NodeId node = 0; node < needs.size(); ++node) {
    if (spared[node] == 0) needs[node] = kUnreachableNeed;
  }
  return needs;
}

}  // namespace kperc
