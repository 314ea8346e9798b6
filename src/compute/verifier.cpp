#include "src/compute/verifier.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/reference/reference.hpp"
#include "kperc/error.hpp"
#include "src/base/threads.hpp"

namespace kperc {
namespace {

// A GPU is expected to do some 20000 samples while the reference does one, so a spot check takes
// one in ten times as many. On a small graph it may also take those of a few milliseconds.
constexpr double kSamplesPerSpotCheck = 200'000;
constexpr std::uint64_t kFreeElements = 200'000;
constexpr std::uint64_t kMostSpotChecks = 8;

// The `index`th of `count` positions spread over [0, length), the last among them.
std::uint64_t spread(std::uint64_t index, std::uint64_t count, std::uint64_t length) {
  return count < 2 ? length - 1 : index * (length - 1) / (count - 1);
}

std::string describe_sizes(const Sizes& sizes, bool second) {
  return fmt::format("core {}, giant {}", sizes.core, sizes.giant) +
         (second ? fmt::format(", second {}", sizes.second) : "");
}

std::string describe_difference(const Verifier::Answer& found, const Verifier::Answer& expected,
                                bool second) {
  if (std::holds_alternative<Descent>(found)) return "the backend's descent is not the reference's";
  return fmt::format("the backend found {}, but the reference {}",
                     describe_sizes(std::get<Sizes>(found), second),
                     describe_sizes(std::get<Sizes>(expected), second));
}

// The reference's part. It owns all that the job refers to, since it may outlast the backend's
// call.
struct Recomputation {
  Job job;
  std::optional<Axis> descent;
  Verifier::GraphMaker make_graph;
  std::vector<std::uint32_t> ranks;
  FailureRanks failure_ranks;
  std::vector<std::pair<Point, std::uint64_t>> cells;

  std::vector<Verifier::Answer> operator()() {
    job.reinforcement_rank = ranks;
    job.failure_ranks = failure_ranks ? &failure_ranks : nullptr;
    job.counts = {};
    job.realizations = 1;
    const auto graph = make_graph();
    const auto backend = make_reference_backend({});
    if (!descent) backend->load(*graph);
    std::vector<Verifier::Answer> answers;
    for (const auto& [point, realization] : cells) {
      job.points = {&point, 1};
      job.first_realization = realization;
      if (descent) {
        answers.emplace_back(reference::descend(*graph, job, point, *descent, realization, {}));
      } else {
        backend->run(job, {&std::get<Sizes>(answers.emplace_back()), 1});
      }
    }
    return answers;
  }
};

}  // namespace

Verifier::Verifier(std::optional<std::uint64_t> requested, bool spot_check)
    : spot_check_(spot_check && !requested),
      left_(requested.value_or(spot_check ? kMostSpotChecks : 0)) {}

void Verifier::size_for(double samples, std::uint64_t elements) {
  if (!spot_check_) return;
  const auto affordable =
      static_cast<std::uint64_t>(std::min<double>(samples / kSamplesPerSpotCheck, kMostSpotChecks));
  left_ = std::min(left_, std::max({affordable, kFreeElements / (elements + 1), std::uint64_t{1}}));
}

std::uint64_t Verifier::begin_chunk(std::uint64_t first, std::uint64_t end) {
  picked_.clear();
  const std::uint64_t count = std::min(left_, end - first);
  left_ = spot_check_ ? 0 : left_ - count;
  for (std::uint64_t index = 0; index < count; ++index) {
    picked_.push_back(first + spread(index, count, end - first));
  }
  return count;
}

void Verifier::start(const Job& job, std::optional<Axis> descent, GraphMaker graph,
                     std::size_t first_answer,
                     const std::function<std::string(std::size_t)>& describe) {
  if (picked_.empty()) return;
  Recomputation recomputation{job,
                              descent,
                              std::move(graph),
                              {job.reinforcement_rank.begin(), job.reinforcement_rank.end()}};
  if (job.failure_ranks != nullptr) recomputation.failure_ranks = *job.failure_ranks;
  Check check{.second = job.second};
  const auto add = [&](std::size_t point, std::uint64_t realization) {
    check.cells.push_back(
        {first_answer + point * job.realizations + realization - job.first_realization,
         fmt::format("realization {} of instance {} at {}", realization, job.stream.instance,
                     describe(point))});
    recomputation.cells.emplace_back(job.points[point], realization);
  };
  if (spot_check_) {
    // The ends of a grid are often trivial, so these points lie between them.
    for (std::size_t index = 0; index < picked_.size(); ++index) {
      add((2 * index + 1) * job.points.size() / (2 * picked_.size()), picked_[index]);
    }
    picked_.clear();
    // It is short, and a run that is stopped keeps no result without it.
    recomputation.job.stop = nullptr;
  }
  for (std::size_t point = 0; point < job.points.size(); ++point) {
    for (const std::uint64_t realization : picked_) add(point, realization);
  }
  // Of the instances of one call, only the first gets a thread.
  check.expected = checks_.empty() ? in_background(std::move(recomputation))
                                   : on_demand(std::move(recomputation));
  checks_.push_back(std::move(check));
}

void Verifier::take_answers(const std::function<Answer(std::size_t)>& answer_at) {
  for (Check& check : checks_) {
    for (Cell& cell : check.cells) {
      if (!cell.found) cell.found = answer_at(cell.answer);
    }
  }
}

bool Verifier::settle(bool wait) {
  for (; !checks_.empty(); checks_.pop_front()) {
    Check& check = checks_.front();
    // The backend was interrupted.
    if (!check.cells.front().found) continue;
    if (spot_check_ && !wait &&
        check.expected.wait_for(std::chrono::seconds(0)) == std::future_status::timeout)
      return false;
    const std::vector<Answer> expected = check.expected.get();
    for (std::size_t index = 0; index < expected.size(); ++index) {
      const Cell& cell = check.cells[index];
      if (!cell.found || cell.found == expected[index]) continue;
      throw Error(
          fmt::format("verification failed in {}: {}; this is a fault in kperc or in the hardware",
                      cell.place, describe_difference(*cell.found, expected[index], check.second)));
    }
  }
  return true;
}

}  // namespace kperc
