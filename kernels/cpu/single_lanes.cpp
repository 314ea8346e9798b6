#include "kernels/cpu/single_lanes.hpp"

#include <array>
#include <atomic>

#include "kernels/cpu/costs.hpp"
#include "kernels/cpu/simd/planes.hpp"
#include "src/base/threads.hpp"

namespace kperc::cpu {

void for_single_lanes(Batch& batch, std::span<Word* const> planes, const LaneSet& lanes,
                      bool keep_first,
                      const std::function<std::uint64_t(const SingleLane&)>& work) {
  const auto transpose = [&](std::span<Word* const> some) {
    batch.for_ranges([&](NodeRange range, unsigned) {
      for (Word* const plane : some) transpose_plane(plane, batch.words, range);
    });
  };
  transpose(planes);

  std::atomic<std::uint64_t> links = 0;
  const std::size_t lane_count = std::size_t{batch.words} * kWordLanes;
  share_work(batch.space.shape.lane_members, lane_count, [&](std::size_t index, unsigned member) {
    const auto lane = static_cast<unsigned>(index);
    if (!lanes.has(lane)) return;
    batch.throw_if_stopped();
    LaneSpace& space = batch.space.lane_spaces[member];
    std::array<Word*, kPlanes> bitmaps{};
    const auto copy = [&](std::size_t plane, Copy direction) {
      bitmaps[plane] = &space.bitmaps[plane * space.bitmap_stride];
      copy_lane(planes[plane], batch.words, batch.layout.padded_nodes, lane, direction,
                bitmaps[plane]);
    };
    for (std::size_t plane = 0; plane < planes.size(); ++plane) copy(plane, Copy::kToBitmap);
    links += work({lane, std::span(bitmaps).first(planes.size()), space});
    if (keep_first) copy(0, Copy::kToPlane);
  });

  if (keep_first) transpose(planes.first(1));
  batch.profile.links_visited += links;
  batch.cost += static_cast<double>(planes.size()) * cost::of_lane_pass(batch) / 2 +
                6.0 * static_cast<double>(links) * cost::of_idle_threads(batch);
}

}  // namespace kperc::cpu
