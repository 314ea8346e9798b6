#include "src/optimize/search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <list>
#include <numeric>

#include "src/optimize/anneal.hpp"
#include "src/optimize/contracted_graph.hpp"
#include "src/optimize/exchange.hpp"

namespace kperc {
namespace {

// Up to this many sets, scoring them all costs no more than searching.
constexpr std::uint64_t kMostSets = 1024;
constexpr double kDefaultRealizations = 1024;
// A larger -R lengthens only the final comparison.
constexpr double kMostEffort = 64;
constexpr double kWorkWithFailure = 22e9;
constexpr double kWorkWithoutFailure = 12e9;

// The fractions of the effort at which the stages end. What is left puts the best set in order.
constexpr double kCopiesEnd = 0.3;
constexpr double kRebuildEnd = 0.75;
constexpr double kSearchEnd = 0.92;
// The shares of the effort for one greedy start, one start from a copy, and one short improvement.
constexpr double kGreedyShare = 0.04;
constexpr double kCopyShare = 0.025;
constexpr double kTrialShare = 0.05;
// A giant with less than this share of the nodes may lie below a jump.
constexpr double kSmallGiant = 0.1;
// Shells are searched alone if at most this share of the nodes holds this many times the gain.
constexpr double kMostInShells = 0.15;
constexpr double kRoomInShells = 10;
constexpr int kShellTrials = 6;
constexpr double kShellTrialsEnd = 0.55;
constexpr double kShellsEnd = 0.8;
// Starts compete only if the effort would pay for looking at this many realizations.
constexpr double kRoomyLanes = 5000;

// At the default -R, small graphs get work in proportion to their size and middling ones a fixed
// amount. Large ones get a little less than in proportion, since each visit takes longer there.
double planned_work(const AnchorProblem& problem, double graph_size) {
  const double large = std::max(graph_size / 120'000, 1.0);
  const double middling = is_certain(problem) ? kWorkWithoutFailure : kWorkWithFailure;
  const double work = middling * std::min(graph_size / 12'000, std::sqrt(large * std::sqrt(large)));
  // Where one realization says all, a small -R does not ask for a poor search.
  const double least = is_certain(problem) ? 1 : 1 / 32.0;
  const double asked = static_cast<double>(problem.realizations) / kDefaultRealizations;
  return work * std::clamp(asked, least, kMostEffort);
}

bool has_few_sets(NodeId nodes, NodeId budget) {
  std::uint64_t sets = 1;
  for (NodeId size = 0; size < budget && sets <= kMostSets; ++size) {
    sets = sets * (nodes - size) / (size + 1);
  }
  return sets <= kMostSets;
}

// Completes rising `anchors` with higher nodes in every way.
void offer_every_completion(SearchTools& tools, Anchors anchors) {
  const NodeId first = anchors.empty() ? 0 : anchors.back() + 1;
  Anchors later(tools.problem.nodes - first);
  std::iota(later.begin(), later.end(), first);
  if (later.empty()) return;
  if (anchors.size() + 1 == tools.problem.budget) {
    const std::vector<double> scores = tools.scorer.score_with(anchors, later);
    anchors.push_back(later[std::ranges::max_element(scores) - scores.begin()]);
    tools.scorer.offer(anchors);
    return;
  }
  anchors.emplace_back();
  for (const NodeId node : later) {
    anchors.back() = node;
    offer_every_completion(tools, anchors);
  }
}

CandidateSet completed(SearchTools& tools, const Anchors& anchors, double work) {
  WorkingSet set = tools.working_set(anchors);
  set.grow(tools.problem.budget, work);
  const double score = tools.scorer.offer(set.anchors()).score;
  return {std::move(set), score};
}

// Below a jump no single node helps, yet many together carry the core over it. This keeps a large
// core alive while the anchors fall from every node to the budget.
CandidateSet start_from_above(SearchTools& tools, double work) {
  const NodeId budget = tools.problem.budget;
  Anchors all(tools.problem.nodes);
  std::iota(all.begin(), all.end(), 0);
  WorkingSet set = tools.working_set(all);
  const double stage_work = work / static_cast<double>(std::bit_width(all.size() / budget));
  for (std::size_t size = all.size(); size > budget;) {
    size = std::max<std::size_t>(size / 2, budget);
    set.shrink(size - size / 8, stage_work * 2 / 3);
    set.grow(size, stage_work / 3);
  }
  const double score = tools.scorer.offer(set.anchors()).score;
  return {std::move(set), score};
}

// A deep core grows only into the shells next to it. This lowers all needs until the core has room
// for many times the `best` gain so far. Empty if that would leave much of the graph.
NodeFlags nearby_shells(const Csr& graph, std::span<const std::uint32_t> need, double best) {
  const NodeFlags none(graph.nodes());
  const auto size_of = [](const NodeFlags& nodes) {
    return static_cast<double>(std::ranges::count(nodes, 1));
  };
  const double unaided = size_of(core_held_by(graph, need, none));
  std::vector<std::uint32_t> lowered(need.size());
  for (std::uint64_t twentieths = 19; twentieths >= 10; --twentieths) {
    std::ranges::transform(need, lowered.begin(), [&](std::uint32_t k) {
      return static_cast<std::uint32_t>((k * twentieths + 19) / 20);
    });
    NodeFlags shells = core_held_by(graph, lowered, none);
    if (size_of(shells) > kMostInShells * graph.nodes()) break;
    if (size_of(shells) > unaided + kRoomInShells * (best > unaided ? best - unaided : best))
      return shells;
  }
  return {};
}

void search_one_realization(SearchTools& tools, const SearchTask& task) {
  const double work = tools.effort.work_for(kGreedyShare / 2);
  std::vector<Anchors> starts = task.rivals;
  starts.push_back(completed(tools, {}, work).set.anchors());
  starts.push_back(start_from_above(tools, 2 * work).set.anchors());
  if (!task.smaller.empty()) starts.push_back(completed(tools, task.smaller, work).set.anchors());
  const auto offer = [&](const Anchors& anchors) { completed(tools, anchors, work / 4); };
  const std::vector<std::uint32_t> need = tools.scout.thin();
  const NodeFlags shells = nearby_shells(tools.graph, need, tools.scorer.best().score);
  if (!shells.empty()) {
    // There a cluster may stand or fall with most of the anchors, and is found only by luck. So
    // several short searches start apart, and a longer one goes on from all of them.
    std::vector<Anchors> found;
    const auto keep = [&](const Anchors& anchors) { found.back() = anchors; };
    const auto search_shells = [&](std::span<const Anchors> from, double end) {
      found.emplace_back();
      anneal(tools.graph, tools.problem, {need, from, end, keep, shells}, tools.random,
             tools.effort);
      offer(found.back());
    };
    const double share = (kShellTrialsEnd - tools.effort.fraction()) / kShellTrials;
    for (int trial = 0; trial < kShellTrials; ++trial)
      search_shells(starts, tools.effort.fraction() + share);
    search_shells(std::vector(found), kShellsEnd);
    starts = {tools.scorer.best().anchors};
  }
  anneal(tools.graph, tools.problem, {need, starts, kSearchEnd, offer}, tools.random, tools.effort);
}

// The anchors that are best in one thinned copy of the network show where a giant can grow. The
// half that mostly mend that copy's failures make way for better ones.
CandidateSet start_from_copy(SearchTools& tools, const SearchTask& task) {
  Anchors annealed;
  const auto keep = [&](const Anchors& anchors) { annealed = anchors; };
  const double end = tools.effort.fraction() + kCopyShare * 0.3;
  anneal(tools.graph, tools.problem, {tools.scout.thin(), task.rivals, end, keep}, tools.random,
         tools.effort);
  WorkingSet set = tools.working_set(annealed);
  set.shrink(tools.problem.budget / 2, tools.effort.work_for(kCopyShare * 0.2));
  set.grow(tools.problem.budget, tools.effort.work_for(kCopyShare * 0.5));
  const double score = tools.scorer.offer(set.anchors()).score;
  return {std::move(set), score};
}

// In a list, since a candidate cannot be assigned to.
using Candidates = std::list<CandidateSet>;

void keep_best(Candidates& candidates, std::size_t count) {
  candidates.sort([](const CandidateSet& a, const CandidateSet& b) { return a.score > b.score; });
  while (candidates.size() > count) candidates.pop_back();
}

// Where a giant has to be built, copies of the network show better places than greedy growth finds.
// Returns whether they did.
bool add_starts_from_copies(SearchTools& tools, const SearchTask& task, Candidates& candidates) {
  const double to_beat = tools.scorer.best().score;
  for (int copy = 0; tools.effort.fraction() < kCopiesEnd; ++copy) {
    if (copy == 3 && tools.scorer.best().score == to_beat) return false;
    candidates.push_back(start_from_copy(tools, task));
  }
  return true;
}

void search_under_failure(SearchTools& tools, const SearchTask& task, Candidates candidates) {
  Effort& effort = tools.effort;
  const bool roomy = effort.work_for(1) > kRoomyLanes * tools.scout.lane_work();
  const double work = effort.work_for(roomy ? kGreedyShare : kCopiesEnd * 2 / 3);
  candidates.push_back(completed(tools, {}, work));
  if (!task.smaller.empty()) candidates.push_back(completed(tools, task.smaller, work / 2));
  if (candidates.back().score < kSmallGiant * tools.problem.nodes) {
    candidates.push_back(start_from_above(tools, work));
  }
  if (roomy) {
    const bool open = add_starts_from_copies(tools, task, candidates);
    keep_best(candidates, open ? 4 : 2);
    for (CandidateSet& candidate : candidates)
      rebuild_parts(tools, candidate, effort.fraction() + kTrialShare);
  }
  keep_best(candidates, 1);
  CandidateSet& best = candidates.front();
  trade_margins(tools, best,
                roomy ? effort.fraction() + kTrialShare : kRebuildEnd - 4 * kTrialShare);
  rebuild_parts(tools, best, kRebuildEnd);
  trade_margins(tools, best, kSearchEnd);
}

// Growing the set from nothing serves the smallest budgets, and taking it apart keeps together the
// anchors that only pay together. The order with the larger mean giant wins.
Anchors in_useful_order(SearchTools& tools, const Anchors& anchors) {
  if (anchors.size() == 1) return anchors;
  const double work = tools.effort.work_for((1 - kSearchEnd) / 3);
  WorkingSet growing = tools.working_set({}, anchors);
  growing.grow(anchors.size(), work);
  Anchors dismantled = tools.working_set(anchors, anchors).shrink(0, work);
  std::ranges::reverse(dismantled);
  std::vector<NodeId> counts;
  for (auto count = static_cast<NodeId>(anchors.size()); count > 1 && counts.size() < 8;) {
    counts.push_back(count = 3 * std::uint64_t{count} / 5);
  }
  const auto merit = [&](const Anchors& order) {
    const std::vector<double> scores = tools.scorer.score_prefixes(order, counts);
    return std::accumulate(scores.begin(), scores.end(), 0.0);
  };
  const double grown = merit(growing.anchors());
  return merit(dismantled) > grown ? dismantled : growing.anchors();
}

}  // namespace

Anchors search_anchors(const Csr& graph, Backend& backend, const SearchTask& task,
                       const Observer& observer) {
  const AnchorProblem& problem = task.problem;
  const std::size_t graph_size = graph.nodes() + graph.targets.size() / 2;
  Effort effort(planned_work(problem, static_cast<double>(graph_size)), task.seconds, observer);
  SearchTools tools{graph,
                    problem,
                    effort,
                    {graph, problem, effort},
                    {backend, problem, graph_size, effort},
                    {problem.stream, Purpose::kExchanges}};
  try {
    Candidates sets;
    for (const Anchors& rival : task.rivals)
      sets.push_back({tools.working_set(rival), tools.scorer.offer(rival).score});
    if (has_few_sets(problem.nodes, problem.budget)) {
      offer_every_completion(tools, {});
    } else if (is_certain(problem)) {
      search_one_realization(tools, task);
    } else if (problem.budget < problem.nodes) {
      search_under_failure(tools, task, std::move(sets));
    }
    return in_useful_order(tools, tools.scorer.best().anchors);
  } catch (const Interrupted&) {
    const Anchors& best = tools.scorer.best().anchors;
    return best.empty() ? task.rivals.front() : best;
  }
}

}  // namespace kperc
