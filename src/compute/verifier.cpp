#include "src/compute/verifier.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kernels/reference/reference.hpp"
#include "kperc/error.hpp"

namespace kperc {
namespace {

// A spot check visits about this many nodes and links, which takes a fraction of a second.
constexpr std::uint64_t kSpotCheckElements = 4'000'000;
constexpr std::uint64_t kFewestSpotChecks = 2;
constexpr std::uint64_t kMostSpotChecks = 8;

// The `index`th of `count` positions spread over [0, length), both ends included.
std::uint64_t spread(std::uint64_t index, std::uint64_t count, std::uint64_t length) {
  return count < 2 ? 0 : index * (length - 1) / (count - 1);
}

std::string describe_sizes(const Sizes& sizes, bool second) {
  return fmt::format("core {}, giant {}", sizes.core, sizes.giant) +
         (second ? fmt::format(", second {}", sizes.second) : "");
}

}  // namespace

Verifier::Verifier(std::optional<std::uint64_t> requested, bool spot_check)
    : spot_check_(spot_check && !requested),
      left_(requested.value_or(spot_check ? kMostSpotChecks : 0)) {}

std::uint64_t Verifier::begin_chunk(const Graph& graph, std::uint64_t first, std::uint64_t end) {
  picked_.clear();
  reference_.reset();
  if (left_ == 0) return 0;
  if (spot_check_) {
    const std::uint64_t affordable = kSpotCheckElements / (graph.nodes + graph.links.size());
    left_ = std::min(left_, std::max(affordable, kFewestSpotChecks));
  }
  const std::uint64_t count = std::min(left_, end - first);
  left_ = spot_check_ ? 0 : left_ - count;
  for (std::uint64_t index = 0; index < count; ++index) {
    picked_.push_back(first + spread(index, count, end - first));
  }
  reference_ = make_reference_backend({});
  reference_->load(graph);
  graph_ = &graph;
  return count;
}

void Verifier::check(const Job& job, std::span<const Sizes> sizes,
                     const std::function<std::string(std::size_t)>& describe) {
  for_picked(job, [&](std::size_t point, std::uint64_t realization) {
    Job cell = job;
    cell.points = job.points.subspan(point, 1);
    cell.first_realization = realization;
    cell.realizations = 1;
    cell.counts = {};
    Sizes expected;
    reference_->run(cell, {&expected, 1});
    const Sizes& found = sizes[point * job.realizations + realization - job.first_realization];
    if (found == expected) return;
    throw Error(fmt::format(
        "verification failed in realization {} of instance {} at {}: the backend found {}, but the "
        "reference {}; this is a fault in kperc or in the hardware",
        realization, job.stream.instance, describe(point), describe_sizes(found, job.second),
        describe_sizes(expected, job.second)));
  });
}

void Verifier::check(const Job& job, Axis axis, std::span<const Descent> descents,
                     const std::function<std::string(std::size_t)>& describe) {
  for_picked(job, [&](std::size_t point, std::uint64_t realization) {
    const Descent& found = descents[point * job.realizations + realization - job.first_realization];
    if (found == reference::descend(*graph_, job, job.points[point], axis, realization, {})) return;
    throw Error(
        fmt::format("verification failed in realization {} of instance {} at {}: the backend's "
                    "descent is not the reference's; this is a fault in kperc or in the hardware",
                    realization, job.stream.instance, describe(point)));
  });
}

void Verifier::for_picked(const Job& job,
                          const std::function<void(std::size_t, std::uint64_t)>& check_cell) {
  if (spot_check_) {
    // The ends of a grid are often trivial, so these points lie between them.
    for (std::size_t index = 0; index < picked_.size(); ++index) {
      check_cell((2 * index + 1) * job.points.size() / (2 * picked_.size()), picked_[index]);
    }
    picked_.clear();
    return;
  }
  for (std::size_t point = 0; point < job.points.size(); ++point) {
    for (const std::uint64_t realization : picked_) check_cell(point, realization);
  }
}

}  // namespace kperc
