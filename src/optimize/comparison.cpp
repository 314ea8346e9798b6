#include "src/optimize/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "src/base/observer.hpp"
#include "src/base/stopwatch.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {
namespace {

constexpr std::uint64_t kFirstChunk = 32;
constexpr std::uint32_t kLargestChunk = 4096;
// With more realizations than this, several share one random set.
constexpr std::uint64_t kChanceSets = 256;

// A backend's Bernoulli draws reinforce the budget only on average. This picks exactly that many
// nodes, and leaves the failures as the other contenders meet them.
class Chance {
 public:
  explicit Chance(const AnchorProblem& problem)
      : problem_(problem), random_(problem.stream, Purpose::kReinforcement), nodes_(problem.nodes) {
    std::iota(nodes_.begin(), nodes_.end(), 0);
  }

  // The realizations that share a set. It divides every chunk but the last.
  [[nodiscard]] std::uint32_t group() const {
    return std::bit_floor(
        std::clamp<std::uint64_t>(problem_.realizations / kChanceSets, 1, kFirstChunk));
  }

  std::vector<double> run(Backend& backend, const Trial& whole) {
    std::vector<double> sizes;
    while (sizes.size() < whole.realizations) {
      random_.shuffle(std::span(nodes_), problem_.budget);
      const auto ranks = ranks_of(std::span(nodes_).first(problem_.budget), problem_.nodes);
      Trial part = whole;
      part.ranks = ranks;
      part.first_realization += sizes.size();
      part.realizations = std::min<std::uint32_t>(group(), whole.realizations - sizes.size());
      std::ranges::copy(run_trial(backend, problem_, part), std::back_inserter(sizes));
    }
    return sizes;
  }

 private:
  const AnchorProblem& problem_;
  RandomSequence random_;
  Anchors nodes_;
};

// Realizations of one `group` are not independent, so their mean counts as one value.
void add_sizes(Standing& standing, std::span<const double> sizes, std::span<const double> leader,
               std::size_t group, NodeId nodes) {
  for (std::size_t first = 0; first < sizes.size(); first += group) {
    const std::size_t count = std::min(group, sizes.size() - first);
    double size = 0;
    double lead = 0;
    for (std::size_t index = first; index < first + count; ++index) {
      size += sizes[index];
      lead += leader[index] - sizes[index];
    }
    standing.size.add(size / static_cast<double>(count * nodes));
    standing.lead.add(lead / static_cast<double>(count * nodes));
  }
}

}  // namespace

void RunningMean::add(double value) {
  const double deviation = value - mean;
  mean += deviation / ++count;
  squares += deviation * (value - mean);
}

std::optional<double> RunningMean::error() const {
  if (count < 2) return std::nullopt;
  return std::sqrt(squares / (count - 1) / count);
}

std::string RunningMean::text() const {
  const std::optional<double> se = error();
  return se ? fmt::format("{:.6f} ± {:.6f}", mean, *se) : fmt::format("{:.6f}", mean);
}

std::vector<Standing> compare_contenders(std::span<const Contender> contenders, Backend& backend,
                                         const AnchorProblem& problem,
                                         std::optional<double> seconds, const Observer& observer) {
  const Stopwatch clock;
  std::vector<Standing> standings;
  standings.reserve(contenders.size());
  for (const Contender& contender : contenders) standings.push_back({contender.name});
  Chance chance(problem);
  const auto is_drawn_here = [&](const Contender& contender) {
    return contender.reinforces && contender.ranks.empty() && problem.sampling != Sampling::kExact;
  };
  const Point point{.k = problem.k, .share = problem.share};
  const Job typical{.network = one_graph(problem.graph),
                    .needs = problem.needs,
                    .points = {&point, 1},
                    .realizations = kLargestChunk};
  const std::uint64_t largest = std::max(kLargestChunk, backend.approach(typical).realizations);
  for (std::uint64_t done = 0; done < problem.realizations;) {
    // Chunks double, so the next takes about as long as all before it.
    const std::uint64_t chunk =
        std::min(std::clamp(done, kFirstChunk, largest), problem.realizations - done);
    const double finish = clock.seconds() * static_cast<double>(done + chunk);
    if (done > 0 && seconds && finish > *seconds * static_cast<double>(done)) break;
    std::vector<std::vector<double>> sizes;
    try {
      if (done > 0) throw_if_stopped(observer);
      for (const Contender& contender : contenders) {
        const NodeId count = contender.reinforces ? problem.budget : 0;
        const Trial trial{.ranks = contender.ranks,
                          .counts = {&count, 1},
                          .first_realization = done,
                          .realizations = static_cast<std::uint32_t>(chunk),
                          .stop = done > 0 ? observer.stop : nullptr};
        sizes.push_back(is_drawn_here(contender) ? chance.run(backend, trial)
                                                 : run_trial(backend, problem, trial));
      }
    } catch (const Interrupted&) {
      break;
    }
    for (std::size_t entry = 0; entry < standings.size(); ++entry) {
      const std::size_t group = is_drawn_here(contenders[entry]) ? chance.group() : 1;
      add_sizes(standings[entry], sizes[entry], sizes[0], group, problem.nodes);
    }
    done += chunk;
    report_progress(observer,
                    static_cast<double>(done) / static_cast<double>(problem.realizations));
  }
  return standings;
}

}  // namespace kperc
