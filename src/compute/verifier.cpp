#include "src/compute/verifier.hpp"

#include <fmt/format.h>

#include <algorithm>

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

std::string describe_cell(const Results& results, std::size_t cell, const Measures& measures) {
  if (measures.descent) {
    const auto& [at, jump, duration, peak_at, peak, sum, ends] = results.descents[cell];
    return fmt::format("a jump of {} at {} in {} rounds, a peak of {} at {}, giant sums {} and {}",
                       jump, at, duration, peak, peak_at, sum, ends);
  }
  const auto& [core, giant, second] = results.sizes[cell];
  std::string text = fmt::format("core {}, giant {}", core, giant);
  if (measures.second) text += fmt::format(", second {}", second);
  if (results.details.empty()) return text;
  const auto& [duration, corona, squares] = results.details[cell];
  return text + fmt::format(", duration {}, corona {}, squares {}", duration, corona, squares);
}

// The reference's part. It owns its points, since it may outlast the backend's call.
struct Recomputation {
  Job job;
  unsigned threads;
  std::vector<std::pair<Point, std::uint64_t>> cells;

  std::vector<std::string> operator()() {
    job.network.count = job.realizations = 1;
    job.points = {};
    const Instance instance(job, 0);
    job.network.graph = [&](std::uint32_t) { return instance.graph; };
    if (job.scheme) job.scheme = [&](const Graph&, Stream) { return instance.scheme; };
    if (job.attack) job.attack = [&](const Graph&, Stream) { return instance.attack; };
    const auto backend =
        threads == 0 ? make_reference_backend({}) : make_cpu_backend({.threads = threads});
    std::vector<std::string> answers;
    Results results;
    for (const auto& [point, realization] : cells) {
      job.points = {&point, 1};
      job.first_realization = realization;
      backend->run(job, results);
      answers.push_back(describe_cell(results, 0, job.measures));
    }
    return answers;
  }
};

}  // namespace

Verifier::Verifier(std::optional<std::uint64_t> requested, const SpotChecks& spot_checks,
                   const Instances& network, unsigned threads)
    : spot_check_(spot_checks.wanted && !requested &&
                  !(spot_checks.stood_in && spot_checks.is_large(network))),
      left_(requested.value_or(spot_check_ ? kMostSpotChecks : 0)),
      elements_(network.nodes + network.links),
      threads_(spot_checks.on_cpu && spot_checks.is_large(network) ? threads : 0) {}

void Verifier::size_for(double samples) {
  if (!spot_check_) return;
  const auto affordable =
      static_cast<std::uint64_t>(std::min<double>(samples / kSamplesPerSpotCheck, kMostSpotChecks));
  left_ =
      std::min(left_, std::max({affordable, kFreeElements / (elements_ + 1), std::uint64_t{1}}));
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

void Verifier::start(const Job& job, std::uint32_t instance,
                     const std::function<std::string(std::size_t)>& describe) {
  if (picked_.empty()) return;
  Recomputation recomputation{job, threads_};
  recomputation.job.stream.instance += instance;
  Check check{.measures = job.measures};
  const auto add = [&](std::size_t point, std::uint64_t realization) {
    const std::size_t row = instance * job.points.size() + point;
    check.cells.push_back({row * job.realizations + realization - job.first_realization,
                           fmt::format("realization {} of instance {} at {}", realization,
                                       job.stream.instance + instance, describe(point))});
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

void Verifier::take_answers(const Results& results) {
  for (Check& check : checks_) {
    for (Cell& cell : check.cells) {
      if (!cell.found) cell.found = describe_cell(results, cell.index, check.measures);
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
    const std::vector<std::string> expected = check.expected.get();
    for (std::size_t index = 0; index < expected.size(); ++index) {
      const Cell& cell = check.cells[index];
      if (!cell.found || cell.found == expected[index]) continue;
      throw Error(
          fmt::format("verification failed in {}: the backend found {}, but {} {}; "
                      "this is a fault in kperc or in the hardware",
                      cell.place, *cell.found, threads_ == 0 ? "the reference" : "the CPU backend",
                      expected[index]));
    }
  }
  return true;
}

}  // namespace kperc
