// Greedy growth from several seeds, then exchanges. Anchors often pay only together, so no earlier
// score bounds a later one: each step scouts every node afresh, and the backend scores the best.
// All effort is counted in work and never in time, which keeps the answer the same everywhere.
#include "src/optimize/search.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "kernels/csr.hpp"
#include "src/base/observer.hpp"
#include "src/graph/schemes.hpp"
#include "src/optimize/shortlist.hpp"

namespace kperc {
namespace {

using Anchors = std::vector<NodeId>;

// Candidates that the backend scores in a step, and the most of them that a step takes.
constexpr std::size_t kShortlist = 24;
constexpr std::size_t kScoredPicks = 8;
// A larger budget is spent several nodes a step.
constexpr std::size_t kMostSteps = 128;
// For each realization of -R, restarts share this many steps times the graph's nodes and links.
constexpr std::uint64_t kRestartWork = 6000;
constexpr std::uint64_t kMostStarts = 8;
// A restart that shares half its anchors, and this many, with earlier ones has found nothing new.
constexpr std::size_t kTellingOverlap = 8;
// A larger -R lengthens only the final comparison.
constexpr std::uint64_t kMostEffort = 1 << 16;
// The scout looks at one realization for this many that score a candidate.
constexpr std::uint32_t kScoredPerScouted = 4;
// Up to this many sets, scoring them all costs about as much as searching.
constexpr std::uint64_t kMostSets = 1024;
// An exchange replaces a sixteenth of the latest anchors.
constexpr std::size_t kExchanges = 8;
constexpr std::size_t kExchangeWindow = 256;
constexpr std::size_t kExchangeShare = 16;

std::size_t parts_of(std::size_t total, std::size_t part) { return (total + part - 1) / part; }

// Eight times -R on a tiny graph, half of it on most, and an eighth on a large one. A gain is
// local, so its noise does not grow with the graph, while the cost of a realization does.
std::uint32_t search_realizations(const AnchorProblem& problem, std::size_t graph_size) {
  if (problem.p == 0 || problem.p == 1) return 1;
  const std::uint64_t eighths = graph_size <= 100 ? 64 : graph_size <= 100'000 ? 4 : 1;
  const std::size_t wanted = parts_of(std::min(problem.realizations, kMostEffort) * eighths, 8);
  // On a small graph a narrower batch would save next to nothing.
  return graph_size <= 2000 ? std::max<std::size_t>(wanted, 256) : wanted;
}

bool has_few_sets(NodeId nodes, NodeId budget) {
  std::uint64_t sets = 1;
  for (NodeId size = 0; size < budget && sets <= kMostSets; ++size) {
    sets = sets * (nodes - size) / (size + 1);
  }
  return sets <= kMostSets;
}

std::size_t search_starts(const AnchorProblem& problem, std::size_t steps, std::size_t graph_size) {
  const std::uint64_t work = kRestartWork * std::min(problem.realizations, kMostEffort);
  return std::clamp<std::uint64_t>(work / (steps * graph_size), 1, kMostStarts);
}

// Sums over the search's realizations; the core breaks ties.
struct AnchorScore {
  std::uint64_t giant = 0;
  std::uint64_t core = 0;

  friend bool operator>(const AnchorScore& a, const AnchorScore& b) {
    return std::tie(a.giant, a.core) > std::tie(b.giant, b.core);
  }
};

// The indices of `scores` from the best down, equal ones in their given order.
std::vector<std::size_t> best_first(const std::vector<AnchorScore>& scores) {
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return scores[a] > scores[b]; });
  return order;
}

class AnchorSearch {
 public:
  AnchorSearch(const Graph& graph, Backend& backend, const AnchorProblem& problem,
               const Observer& observer)
      : csr_(build_csr(graph.nodes, graph.links)),
        backend_(backend),
        problem_(problem),
        observer_(observer),
        realizations_(search_realizations(problem, graph.nodes + graph.links.size())),
        step_(parts_of(problem.budget, kMostSteps)),
        steps_(parts_of(problem.budget, step_)),
        starts_(search_starts(problem, steps_, graph.nodes + graph.links.size())),
        promise_(graph.nodes),
        eligible_(graph.nodes) {
    std::iota(eligible_.begin(), eligible_.end(), 0);
  }

  Anchors run(std::span<const Anchors> rivals) {
    if (has_few_sets(csr_.nodes(), problem_.budget)) {
      offer_every_completion({});
      return best_in_order();
    }
    const NodeId best_single = grow_from_several_seeds();
    for (const Anchors& rival : rivals) {
      // Below a jump no single node helps, yet many hubs together carry the core over it.
      if (offer(rival)) offer(grown({rival.begin(), rival.end() - rival.size() / 4}));
    }
    exchange();
    return best_.front() == best_single ? best_ : best_in_order();
  }

 private:
  // Its first nodes should serve a smaller budget, which those of a restart or a rival may not.
  Anchors best_in_order() {
    eligible_ = best_;
    return grown({});
  }

  // Completes rising `anchors` with higher nodes in every way.
  void offer_every_completion(Anchors anchors) {
    const auto later = std::span(eligible_).subspan(anchors.empty() ? 0 : anchors.back() + 1);
    if (later.empty()) return;
    if (anchors.size() + 1 == problem_.budget) {
      anchors.push_back(later[best_first(score_with(anchors, later)).front()]);
      offer(anchors);
      return;
    }
    anchors.emplace_back();
    for (const NodeId node : later) {
      anchors.back() = node;
      offer_every_completion(anchors);
    }
  }

  // The score of `anchors` with each of `extras` in turn, from one run of the backend.
  std::vector<AnchorScore> score_with(const Anchors& anchors, std::span<const NodeId> extras) {
    throw_if_stopped(observer_);
    std::vector<std::uint32_t> ranks(csr_.nodes(), kNoNode);
    for (std::uint32_t rank = 0; rank < anchors.size(); ++rank) ranks[anchors[rank]] = rank;
    const std::uint64_t spared = spared_level(problem_.sampling, problem_.p, csr_.nodes());
    std::vector<Point> points;
    for (const NodeId extra : extras) {
      points.push_back({problem_.k, spared, anchors.size(), kAllLinks, extra});
    }
    std::vector<Sizes> sizes(points.size() * realizations_);
    backend_.run({.stream = problem_.stream,
                  .points = points,
                  .first_realization = kFirstSearchRealization,
                  .realizations = realizations_,
                  .sampling = problem_.sampling,
                  .reinforcement_rank = ranks,
                  .stop = observer_.stop},
                 sizes);
    std::vector<AnchorScore> scores(points.size());
    for (std::size_t index = 0; index < sizes.size(); ++index) {
      scores[index / realizations_].giant += sizes[index].giant;
      scores[index / realizations_].core += sizes[index].core;
    }
    return scores;
  }

  AnchorScore score(const Anchors& anchors) { return score_with(anchors, {&kNoNode, 1}).front(); }

  // Keeps a full set if it is the best so far.
  bool offer(const Anchors& anchors) {
    const AnchorScore offered = score(anchors);
    if (!best_.empty() && !(offered > best_score_)) return false;
    best_ = anchors;
    best_score_ = offered;
    return true;
  }

  // The `count` most promising nodes. Earlier steps still count, by halves, since one look is
  // noisy.
  Anchors shortlist(const Anchors& anchors, std::size_t count) {
    const std::vector<std::uint64_t> gains =
        quick_gains(csr_, {.stream = problem_.stream,
                           .k = problem_.k,
                           .spared = threshold_of(problem_.p),
                           .anchors = anchors,
                           .word = next_word_++,
                           .lanes = std::clamp(realizations_ / kScoredPerScouted, 1U, kWordLanes),
                           .threads = problem_.threads});
    for (NodeId node = 0; node < csr_.nodes(); ++node) {
      promise_[node] = promise_[node] / 2 + gains[node];
    }
    std::vector<bool> taken(csr_.nodes());
    for (const NodeId anchor : anchors) taken[anchor] = true;
    Anchors nodes = eligible_;
    std::erase_if(nodes, [&](NodeId node) { return taken[node]; });
    const auto last = nodes.begin() + static_cast<std::ptrdiff_t>(std::min(count, nodes.size()));
    std::partial_sort(nodes.begin(), last, nodes.end(), [&](NodeId a, NodeId b) {
      return std::tuple(promise_[a], csr_.degree(a), b) >
             std::tuple(promise_[b], csr_.degree(b), a);
    });
    nodes.erase(last, nodes.end());
    return nodes;
  }

  // Candidates for the next `picks` anchors, the best first. In a large step the scout's
  // favourites go unscored.
  Anchors candidates(const Anchors& anchors, std::size_t picks) {
    const std::size_t unscored = picks - std::min(picks, kScoredPicks);
    const Anchors listed = shortlist(anchors, unscored + kShortlist);
    Anchors ordered(listed.begin(), listed.begin() + static_cast<std::ptrdiff_t>(unscored));
    const auto scored = std::span(listed).subspan(unscored);
    for (const std::size_t index : best_first(score_with(anchors, scored))) {
      ordered.push_back(scored[index]);
    }
    const std::size_t planned =
        (starts_ + 1) * steps_ + kExchanges * parts_of(exchange_size(), step_);
    report_progress(observer_, std::min(1.0, ++steps_taken_ / static_cast<double>(planned)));
    return ordered;
  }

  Anchors grown(Anchors anchors) {
    std::fill(promise_.begin(), promise_.end(), 0);
    while (anchors.size() < problem_.budget) {
      const std::size_t picks = std::min(step_, problem_.budget - anchors.size());
      const Anchors next = candidates(anchors, picks);
      anchors.insert(anchors.end(), next.begin(),
                     next.begin() + static_cast<std::ptrdiff_t>(picks));
    }
    return anchors;
  }

  // Where there is no giant yet, the first anchor decides where one grows. Returns the best seed.
  NodeId grow_from_several_seeds() {
    std::vector<bool> tried(csr_.nodes());
    std::size_t starts = 0;
    const Anchors seeds = candidates({}, 1);
    for (const NodeId seed : seeds) {
      if (tried[seed]) continue;
      const Anchors anchors = grown({seed});
      std::size_t overlap = 0;
      for (const NodeId anchor : anchors) {
        if (tried[anchor]) ++overlap;
        tried[anchor] = true;
      }
      offer(anchors);
      if (++starts == starts_ || overlap >= std::max(kTellingOverlap, anchors.size() / 2)) break;
    }
    steps_taken_ = std::max(steps_taken_, starts_ * steps_);
    return seeds.front();
  }

  [[nodiscard]] std::size_t exchange_window() const {
    return std::min<std::size_t>(problem_.budget, kExchangeWindow);
  }
  [[nodiscard]] std::size_t exchange_size() const {
    return parts_of(exchange_window(), kExchangeShare);
  }

  // The latest anchors of the best set, from the one that would be missed least.
  Anchors least_missed() {
    const auto window = std::span(best_).last(exchange_window());
    std::vector<AnchorScore> scores;
    for (const NodeId anchor : window) {
      Anchors others = best_;
      std::erase(others, anchor);
      scores.push_back(score(others));
    }
    Anchors order;
    for (const std::size_t index : best_first(scores)) order.push_back(window[index]);
    return order;
  }

  // Later anchors can make an earlier one redundant.
  void exchange() {
    Anchors spare = least_missed();
    for (std::size_t attempt = 1; attempt <= kExchanges && !spare.empty(); ++attempt) {
      Anchors kept = best_;
      for (std::size_t dropped = 0; dropped < exchange_size() && !spare.empty(); ++dropped) {
        std::erase(kept, spare.front());
        spare.erase(spare.begin());
      }
      if (offer(grown(std::move(kept))) && attempt < kExchanges) spare = least_missed();
    }
  }

  const Csr csr_;
  Backend& backend_;
  const AnchorProblem& problem_;
  const Observer& observer_;
  const std::uint32_t realizations_;
  const std::size_t step_;
  const std::size_t steps_;
  const std::size_t starts_;
  std::vector<std::uint64_t> promise_;
  Anchors eligible_;
  std::uint64_t next_word_ = kFirstSearchRealization / kWordLanes;
  std::size_t steps_taken_ = 0;
  Anchors best_;
  AnchorScore best_score_;
};

}  // namespace

std::vector<NodeId> search_anchors(const Graph& graph, Backend& backend,
                                   const AnchorProblem& problem,
                                   std::span<const std::vector<NodeId>> rivals,
                                   const Observer& observer) {
  return AnchorSearch(graph, backend, problem, observer).run(rivals);
}

}  // namespace kperc
