// What the coordinator and the workers tell each other.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "src/tally/results.hpp"
#include "src/tally/totals.hpp"

namespace kperc {

struct Order {
  enum class Kind : std::uint8_t { kCompute, kStop, kLeave };

  Kind kind = Kind::kCompute;
  // All of one size, each up to the last point.
  std::vector<Block> blocks;
  // That size's `SizeTotals::stopped_at`.
  std::vector<std::uint64_t> stopped_at;
  bool wants_samples = false;

  // With `kLeave`: what the run found.
  std::vector<PointResult> results;
  std::vector<Estimate> further;
  bool partial = false;
};

struct Report {
  // An order to compute is answered by any number of `kTallies`, then by one of the others.
  enum class Kind : std::uint8_t { kTallies, kFinished, kStopped, kFailed };

  Kind kind = Kind::kTallies;
  int rank = 0;
  Block block;
  // The block stands for this many consecutive instances.
  std::uint32_t instances = 1;
  // By instance, point and tally.
  std::vector<Moments> moments;
  // By instance, point, realization and value.
  std::vector<std::uint32_t> samples;
  std::vector<Count> counts;
  // By point.
  std::vector<Extremes> giants;
  // Realizations that agreed with the reference.
  std::uint64_t verified = 0;
  // The backend's.
  std::string method;
  // With `kFinished`: its `Approach::realizations`.
  std::uint32_t batch = 0;
  // With `kFailed`.
  std::string failure;

  [[nodiscard]] std::size_t bytes() const {
    return sizeof(Report) + moments.size() * sizeof(Moments) +
           samples.size() * sizeof(std::uint32_t) + counts.size() * sizeof(Count);
  }
};

// These bytes pass between the ranks of one job and are never stored.
std::string pack(const Order& order);
std::string pack(const Report& report);
Order unpack_order(const std::string& bytes);
Report unpack_report(const std::string& bytes);

}  // namespace kperc
