#include "src/optimize/dismantle/smallest_cut.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "src/base/threads.hpp"
#include "src/optimize/dismantle/pruning.hpp"
#include "src/optimize/dismantle/starts.hpp"
#include "src/optimize/dismantle/swaps.hpp"

namespace kperc {
namespace {

constexpr Purpose kDismantling{30};

// The default work of a middling core. A small one gets so many passes, and a large one so many at
// least.
constexpr double kMiddlingWork = 16e9;
constexpr double kMostCorePasses = 1e5;
constexpr double kFewestCorePasses = 4000;

// The share of the effort for a start in batches, and the passes that one batch costs.
constexpr double kBatchedShare = 0.3;
constexpr double kBatchPasses = 8;
// The most that it may take to drop the needless nodes of one cut.
constexpr double kTidyingShare = 0.05;
// Starts are repeated while they have had less than this share.
constexpr double kRepeatedShare = 0.1;
constexpr unsigned kMostRepeats = 16;

// One walk only ever descends, and the other climbs now and then.
constexpr std::array kKicks{0.0, 0.5};
constexpr double kMeetings = 12;

class CutFinder {
 public:
  CutFinder(const BareCore& core, const CutSearch& search, const Observer& observer)
      : core_(core),
        threads_(search.threads),
        effort_(search.effort * std::clamp(kMiddlingWork, kFewestCorePasses * core.pass_work(),
                                           kMostCorePasses * core.pass_work()),
                search.seconds, observer),
        random_(search.stream, kDismantling),
        best_(cut_by_order(core, kCoreHdOrder, random_)) {}

  Cut run() {
    try {
      for (unsigned repeat = 0; repeat < kMostRepeats && effort_.fraction() < kRepeatedShare;
           ++repeat)
        try_starts();
      walk();
    } catch (const Interrupted&) {
      return best_;
    }
    drop_needless(core_, best_, effort_.work_for(kTidyingShare), effort_);
    return best_;
  }

 private:
  // Each job has random words of its own, and the cuts are taken in the order of the jobs.
  template <typename Find>
  void find_together(std::size_t jobs, Find find) {
    const std::uint64_t seed = random_.word();
    std::vector<Cut> cuts(jobs);
    std::vector<double> tidying(jobs);
    const double most_tidying = effort_.work_for(kTidyingShare);
    share_work(std::min<unsigned>(threads_, jobs), jobs, [&](std::size_t job, unsigned /*member*/) {
      RandomSequence random({seed, static_cast<std::uint32_t>(job)}, kDismantling);
      try {
        effort_.throw_if_over();
        cuts[job] = find(job, random);
        tidying[job] = drop_needless(core_, cuts[job], most_tidying, effort_);
      } catch (const Interrupted&) {
        // The others' cuts still count.
        cuts[job].clear();
      }
    });
    for (const Cut& cut : cuts) {
      if (!cut.empty()) best_ = core_.best_parts(cut, best_);
    }
    for (const double work : tidying) effort_.spend(work);
    const auto& status = effort_.observer().status;
    if (status) status(fmt::format("best {} nodes", best_.size() + core_.forced.size()));
    effort_.throw_if_over();
  }

  void try_starts() {
    const auto size = static_cast<double>(best_.size());
    const double batch_work = kBatchPasses * core_.pass_work();
    const double batches = std::clamp(effort_.work_for(kBatchedShare) / batch_work, 1.0, size);
    const double share = std::min(size / batches / core_.graph.nodes, 0.5);
    const bool leaves_forest = std::ranges::max(core_.need) <= 2;
    find_together(3, [&](std::size_t job, RandomSequence& random) {
      const auto in_batches = leaves_forest ? cut_by_beliefs : cut_by_looking_ahead;
      const NodeOrder& order = job == 1 ? kWeakNeighbourOrder : kCoreHdOrder;
      return job == 0 ? in_batches(core_, {share, random, effort_})
                      : cut_by_order(core_, order, random);
    });
    // The other threads had little to do meanwhile.
    effort_.spend(kKicks.size() * batches * batch_work);
  }

  void walk() {
    const double work = effort_.work_until(1) / kMeetings / kKicks.size();
    if (work < core_.pass_work()) return;
    while (effort_.work_until(1) > work) {
      find_together(kKicks.size(), [&](std::size_t job, RandomSequence& random) {
        return walk_by_swaps(core_, best_, work, kKicks[job], random, effort_);
      });
      effort_.spend(kKicks.size() * work);
    }
  }

  const BareCore& core_;
  unsigned threads_;
  Effort effort_;
  RandomSequence random_;
  Cut best_;
};

}  // namespace

Cut smallest_cut(const BareCore& core, const CutSearch& search, const Observer& observer) {
  Cut found = core.graph.nodes == 0 ? Cut{} : CutFinder(core, search, observer).run();
  std::ranges::sort(found, {},
                    [&](NodeId node) { return std::pair(~core.rows.degree(node), node); });
  Cut cut = core.forced;
  for (const NodeId node : found) cut.push_back(core.original[node]);
  return cut;
}

}  // namespace kperc
