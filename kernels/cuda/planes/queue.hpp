// The two ways to queue a job on the GPU, and what they share.
#pragma once

#include <map>
#include <vector>

#include "kernels/cuda/graph/orders.hpp"
#include "kernels/cuda/planes/schedule.hpp"
#include "kernels/cuda/planes/workspace.hpp"
#include "kernels/cuda/runtime/pipeline.hpp"
#include "kernels/model/traits.hpp"

namespace kperc::gpu {

// What a backend keeps from job to job.
struct Resources {
  Device& device;
  const PruneKernel& kernel;
  Workspace& workspace;
  Pipeline& pipeline;
};

// With a bit for each node, point and realization. It serves every job.
void queue_points(const Resources& resources, const Work& work);
// How many columns keep the GPU busy on a graph of this size, in whole tiles.
std::uint32_t busy_columns(const Device& device, NodeId nodes);

// With a byte for each node, curve and realization.
void queue_curves(const Resources& resources, const Work& work);
inline constexpr Traits kCurveTraits =
    trait::kExactSampling | trait::kScheme | trait::kAttack | trait::kAnchor | trait::kFewerLinks |
    trait::kOwnLinks | trait::kOtherK | trait::kShare | trait::kNodeK | trait::kLayers |
    trait::kSecond | trait::kCorona | trait::kSquares;

// In sectors for a node, where a point of 32 realizations in bits counts one.
double points_cost(const Resources& resources, const Job& job);
double curves_cost(const Resources& resources, const Job& job);

// A job's needs, on the device.
class DeviceNeeds {
 public:
  DeviceNeeds(Device& device, const Work& work);

  // Whether there is more to them than one K on one layer.
  [[nodiscard]] bool general() const { return general_; }
  // The most that any node but a hub needs.
  [[nodiscard]] std::uint32_t top(std::uint32_t k, const FinerNeeds& finer) const;
  [[nodiscard]] Layered on(const Adjacency& graphs) const;

 private:
  const Work& work_;
  bool general_;
  std::uint32_t top_listed_ = 0;
  Buffer<> by_layer_;
};

// Held while the workspace grows, it keeps the room that ranking the nodes will need.
Buffer<> room_for_ranking(Device& device, const Work& work, bool ranks);

// Gives the realizations of a batch a row of ranks each, which its columns share.
class RankRows {
 public:
  // That of the strand's first realization.
  std::uint32_t row_of(std::uint32_t graph, const Strand& strand);
  void queue(Device& device, const Work& work, Purpose purpose, Words ranks) const;

  friend bool operator==(const RankRows&, const RankRows&) = default;

 private:
  // Consecutive realizations in consecutive rows.
  struct Run {
    std::uint32_t graph;
    std::uint64_t first;
    std::uint32_t count;
    friend bool operator==(const Run&, const Run&) = default;
  };

  std::vector<Run> runs_;
  std::map<std::pair<std::uint32_t, std::uint64_t>, std::uint32_t> rows_;
  std::uint32_t used_ = 0;
};

BandRules rules_of(const Work& work, std::uint32_t graph, std::size_t index);
FinerNeeds finer_needs_of(const Point& point);
BandDraws draws_of(const Strand& strand, const Point& point, std::uint32_t rank_row);

// Where the tallies of a strand's realizations at one point are, and their row of the results.
struct Delivery {
  std::uint64_t first_tally;
  Strand strand;
  std::size_t row;
};

// How many `Tally` sections the job needs.
std::uint32_t tally_sections(const Job& job);

// Ends a step. The results are written once its tallies have arrived.
void deliver(Pipeline& pipeline, const Work& work, Words tallies, std::vector<Delivery> deliveries);

}  // namespace kperc::gpu
