#include "src/optimize/anneal.hpp"

#include <algorithm>
#include <cmath>

#include "src/base/threads.hpp"
#include "src/graph/portable_math.hpp"
#include "src/optimize/combine.hpp"
#include "src/optimize/connected_set.hpp"

namespace kperc {
namespace {

constexpr std::uint32_t kNoiseWindows = 1 << 16;

// Lengths of time, in the work of one pass over the graph.
constexpr double kShortestCooling = 300;
constexpr double kRootInterval = 10;
constexpr double kHarvestInterval = 40;
constexpr double kHarvestPasses = 8;

constexpr double kMostCoolings = 96;
constexpr std::size_t kMostChains = 8;

// A cooling starts between these shares of what an anchor gains, and ends at `kCold` nodes.
constexpr double kLeastHeat = 0.1;
constexpr double kMostHeat = 0.4;
constexpr double kCold = 0.15;
// The most that the price changes in one sweep, as a share of itself.
constexpr double kPriceStep = 0.02;
// The chance that a cooling starts from the whole graph.
constexpr double kAfresh = 0.1;

// One cooling of one chain.
struct Cooling {
  NodeFlags start;
  double hottest = 1;
  double price = 2;
  double work = 0;
  std::uint64_t seed = 0;
};

struct Chain {
  Survivors best;
  double price = 0;
  double work = 0;
};

std::vector<std::uint16_t> exponential_noise(std::size_t count, RandomSequence& random) {
  std::vector<std::uint16_t> noise(count);
  for (std::uint16_t& value : noise) {
    value = static_cast<std::uint16_t>(-ConnectedSet::kUnit * portable_log(random.unit()));
  }
  return noise;
}

class Annealer {
 public:
  Annealer(const Csr& graph, const AnchorProblem& problem, const Annealing& task,
           RandomSequence& random, Effort& effort)
      : graph_(contract_core(graph, task.need, problem.objective, task.among)),
        problem_(problem),
        random_(random),
        effort_(effort),
        noise_(exponential_noise(graph_.nodes() + kNoiseWindows, random)),
        pass_work_(4.0 * static_cast<double>(graph_.links.targets.size() + 4UL * graph_.nodes())),
        thaw_(1 / portable_log(4.0 * problem.nodes / problem.budget)),
        everything_(giant_held_by(graph_, NodeFlags(graph_.nodes(), 1))),
        unaided_(giant_held_by(graph_, NodeFlags(graph_.nodes())).size) {}

  void run(const Annealing& task) {
    std::vector<Survivors> starts;
    for (const Anchors& anchors : task.starts) starts.push_back(held_by(anchors));
    std::ranges::stable_sort(starts, std::greater{}, &Survivors::size);
    best_ = everything_.anchors <= problem_.budget ? everything_ : starts.front();
    task.found(anchors_in_network(best_));
    effort_.spend(20 * pass_work_ + 40.0 * static_cast<double>(noise_.size()));

    const double total = effort_.work_until(task.end);
    const double coolings = std::clamp(total / (kShortestCooling * pass_work_), 2.0, kMostCoolings);
    const auto pairs = static_cast<std::size_t>(std::lround(std::sqrt(coolings) / 2));
    std::vector<Chain> chains(std::min(2 * pairs, kMostChains));
    // The chains in between start from the whole graph.
    for (std::size_t index = 0; index < starts.size() && 2 * index < chains.size(); ++index) {
      chains[2 * index].best = starts[index];
    }
    for (double work = total / coolings;
         best_.size < everything_.size && work > total / coolings / 2;) {
      const std::int64_t before = best_.size;
      cool_all(chains, work);
      if (best_.size > before) task.found(anchors_in_network(best_));
      effort_.throw_if_over();
      work = std::min(work, effort_.work_until(task.end) / static_cast<double>(chains.size()));
    }
  }

 private:
  [[nodiscard]] Survivors held_by(const Anchors& anchors) const {
    NodeFlags anchored(graph_.nodes());
    for (const NodeId anchor : anchors) {
      if (graph_.image[anchor] != kNoNode) anchored[graph_.image[anchor]] = 1;
    }
    return giant_held_by(graph_, anchored);
  }

  [[nodiscard]] Anchors anchors_in_network(const Survivors& set) const {
    const NodeFlags anchored = anchors_of(graph_, set.member);
    Anchors anchors;
    for (NodeId node = 0; node < graph_.image.size(); ++node) {
      if (graph_.image[node] != kNoNode && anchored[graph_.image[node]]) anchors.push_back(node);
    }
    return anchors;
  }

  // The best heat differs between networks, so each cooling draws its own.
  Cooling plan(const Chain& chain, double work) {
    const double gain = std::max(static_cast<double>(best_.size - unaided_) / problem_.budget, 1.0);
    const double heat = kLeastHeat + (kMostHeat - kLeastHeat) * random_.unit();
    const bool afresh = chain.best.size == 0 || (chain.price > 0 && random_.unit() < kAfresh);
    return {(afresh ? everything_ : chain.best).member, heat * gain,
            chain.price > 0 ? chain.price : gain, work, random_.word()};
  }

  void cool_all(std::vector<Chain>& chains, double work) {
    std::vector<Cooling> plans;
    plans.reserve(chains.size());
    for (const Chain& chain : chains) plans.push_back(plan(chain, work));
    share_work(std::min<unsigned>(problem_.threads, chains.size()), chains.size(),
               [&](std::size_t index, unsigned /*member*/) { cool(chains[index], plans[index]); });
    for (const Chain& chain : chains) {
      effort_.spend(chain.work);
      if (chain.best.size > 0) absorb(best_, chain.best.member);
      if (chain.best.size > best_.size) best_ = chain.best;
    }
    const auto size = [](const Chain& chain) { return chain.best.size; };
    if (random_.below(2) == 0) std::ranges::min_element(chains, {}, size)->best = best_;
  }

  void absorb(Survivors& best, const NodeFlags& other) const {
    Survivors mixed = combine(graph_, best, other, problem_.budget);
    if (mixed.size >= best.size && mixed.anchors <= problem_.budget) best = std::move(mixed);
  }

  // The price of an anchor follows the number in use, which keeps that near the budget.
  void cool(Chain& chain, const Cooling& plan) const {
    RandomSequence random({plan.seed}, Purpose::kAnnealing);
    ConnectedSet set(graph_, plan.start);
    const double budget = problem_.budget;
    double price = plan.price;
    double other_work = 0;
    double last_root = 0;
    double last_harvest = 0;
    Survivors peak;
    for (double work = 0; work < plan.work && !effort_.is_over();) {
      const double excess = (static_cast<double>(set.anchors()) - budget) / (std::sqrt(budget) + 1);
      price = std::clamp(price * (1 + kPriceStep * std::clamp(excess, -1.0, 1.0)), 1.0,
                         1.0 * problem_.nodes);
      double temperature = plan.hottest + (kCold - plan.hottest) * work / plan.work;
      // Shedding a branch takes extra anchors for a while, so a high price alone would freeze it.
      if (excess > 1) temperature = std::max(temperature, price * thaw_);
      set.sweep(std::llround(price * ConnectedSet::kUnit),
                std::llround(temperature * ConnectedSet::kUnit),
                std::span(noise_).subspan(random.below(kNoiseWindows)));
      if (set.anchors() <= problem_.budget && set.size() > peak.size) {
        peak = {set.members(), set.size(), set.anchors()};
      }
      work = static_cast<double>(set.work()) + other_work;
      if (graph_.connected && work - last_root > kRootInterval * pass_work_) {
        set.move_root(random.below(set.size()));
        last_root = work;
      }
      if (work - last_harvest > kHarvestInterval * pass_work_ || work >= plan.work) {
        if (peak.size > chain.best.size) std::swap(peak, chain.best);
        if (peak.size > 0) absorb(chain.best, peak.member);
        if (chain.best.size > 0) absorb(chain.best, set.members());
        peak = {};
        other_work += kHarvestPasses * pass_work_;
        last_harvest = work;
      }
    }
    chain.price = price;
    chain.work = static_cast<double>(set.work()) + other_work;
  }

  const ContractedGraph graph_;
  const AnchorProblem& problem_;
  RandomSequence& random_;
  Effort& effort_;
  const std::vector<std::uint16_t> noise_;
  const double pass_work_;
  // The temperature over the price at which noise alone spends a quarter of the budget.
  const double thaw_;
  // The giant with every node as an anchor, and its size with none.
  const Survivors everything_;
  const std::int64_t unaided_;
  Survivors best_;
};

}  // namespace

void anneal(const Csr& graph, const AnchorProblem& problem, const Annealing& task,
            RandomSequence& random, Effort& effort) {
  Annealer(graph, problem, task, random, effort).run(task);
}

}  // namespace kperc
