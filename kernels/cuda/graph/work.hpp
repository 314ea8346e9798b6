// What every method is given: a job, and some of its instances on the device.
#pragma once

#include <memory>
#include <span>

#include "kernels/cuda/graph/device_graph.hpp"
#include "kernels/cuda/graph/shuffle.hpp"
#include "kernels/model/results.hpp"

namespace kperc::gpu {

// The attack on each graph; orders.hpp makes ranks of it.
struct Attacks {
  // Empty if the device can work out the ranks. Otherwise the host's `threads` do.
  std::span<const std::shared_ptr<const FailureOrder>> on_host;
  unsigned threads = 1;
  // `FailureOrder::nodes`, by graph.
  ConstantWords nodes;
  Runs ties;
};

struct Work {
  const Job& job;
  Results& results;
  // Graph 0 is this one of the job's instances.
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  Adjacency graphs;
  // By graph and point if the job has `own_links`, which they have applied. Otherwise the job's.
  std::span<const Point> points;
  // Empty without a scheme. Otherwise its ranks, by graph and original node.
  ConstantWords schemes;
  // `Needs::by_node`, by original node.
  ConstantWords listed_needs;
  Attacks attacks;

  [[nodiscard]] Stream stream_of(std::uint32_t graph) const {
    return {job.stream.seed, job.stream.instance + first + graph};
  }
  // Their `links` may be more than the graph has.
  [[nodiscard]] std::span<const Point> points_of(std::uint32_t graph) const {
    return points.subspan(job.network.own_links ? graph * job.points.size() : 0, job.points.size());
  }
  // Places in `results`.
  [[nodiscard]] std::size_t row_of(std::uint32_t graph, std::size_t point) const {
    return (first + graph) * job.points.size() + point;
  }
  [[nodiscard]] std::size_t cell_of(std::uint32_t graph, std::size_t point,
                                    std::uint64_t realization) const {
    return row_of(graph, point) * job.realizations + realization - job.first_realization;
  }
};

}  // namespace kperc::gpu
