// What the host makes of a batch of instances, on all its threads.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "kernels/cuda/graph/shuffle.hpp"
#include "kernels/model/job.hpp"

namespace kperc::gpu {

// The words of several instances, end to end in page-locked memory. Those of a lone instance, which
// may be huge, stay where they are.
class Gathering {
 public:
  using Piece = std::span<const std::uint32_t>;

  // Adds `stride` times its piece's number to every word.
  void gather(std::span<const Piece> pieces, unsigned threads, std::uint32_t stride = 0);
  [[nodiscard]] Buffer<> upload(Device& device) const;

 private:
  Pinned<std::uint32_t> memory_;
  std::size_t capacity_ = 0;
  Piece words_;
};

struct HostBatch {
  // Instances of the job.
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  // Of a lone instance, unless the job did not need them.
  std::shared_ptr<const Graph> graph;
  std::shared_ptr<const ReinforcementOrder> scheme;
  std::shared_ptr<const FailureOrder> attack;

  // As `LinkList` has them.
  Gathering ends;
  Gathering end_layers;
  std::uint32_t most_links = 0;
  // As `Work` has them.
  std::vector<Point> points;
  Gathering scheme_ranks;
  std::vector<std::shared_ptr<const FailureOrder>> attacks_on_host;
  Gathering attacked_nodes;
  std::vector<Run> ties;
  std::vector<std::uint32_t> first_ties;

  // Fills the rest from `first` and `count`; the links only `with_links`.
  void make(const Job& job, bool with_links, unsigned threads);
};

}  // namespace kperc::gpu
