// A node's slack in a layer is its live neighbours there less those that it needs.
#pragma once

#include "kernels/cuda/planes/counting.cuh"

namespace kperc::gpu {

// An integer for each layer, lane and slot.
struct LaneSlack {
  Words counts;
  std::uint32_t slots;
  std::uint32_t lanes;

  static LaneSlack carve(Arena& arena, const Shape& shape, std::uint32_t slots) {
    return {arena.take(std::uint64_t{slots} * shape.column_lanes() * shape.layers), slots,
            shape.column_lanes()};
  }

  [[nodiscard]] KPERC_DEVICE std::uint64_t index(std::uint32_t slot, std::uint32_t layer,
                                                 std::uint32_t lane) const {
    return std::uint64_t{layer * lanes + lane} * slots + slot;
  }

  // Returns the lanes that had no slack left.
  [[nodiscard]] KPERC_DEVICE std::uint32_t decrement(std::uint32_t slot, std::uint32_t layer,
                                                     std::uint32_t losing) const {
    std::uint32_t spent = 0;
    for_each_bit(losing, [&](std::uint32_t lane) {
      if (atomic_add(counts, index(slot, layer, lane), ~0U) == 0) spent |= 1U << lane;
    });
    return spent;
  }
};

// Bit planes, so that one atomic serves every lane of a word. Hubs need more bits, and have
// integers.
struct SlicedSlack {
  Words planes;
  std::uint32_t words;
  std::uint32_t plane_count;
  LaneSlack hubs;

  static SlicedSlack carve(Arena& arena, const Shape& shape) {
    return {arena.take(std::uint64_t{shape.words()} * shape.degree_planes * shape.layers),
            shape.words(), shape.degree_planes,
            LaneSlack::carve(arena, shape, shape.hubs * shape.columns())};
  }

  KPERC_DEVICE void keep(Place place, std::uint32_t layer, const SlicedCounter& counter) const {
    for (std::uint32_t bit = 0; bit < kDegreePlanes; ++bit) {
      if (bit < plane_count) store(planes, index(place, layer, bit), counter.plane[bit]);
    }
  }

  KPERC_DEVICE void keep_hub_lane(const Shape& shape, Place place, std::uint32_t layer,
                                  std::uint32_t lane, std::uint32_t value) const {
    store(hubs.counts, hubs.index(hub_slot(shape, place), layer, lane), value);
  }

  // A lane that flips a plane from 0 to 1 borrows from the next. How many borrows leave a plane
  // depends only on how many enter it, so concurrent decrements may interleave in any way, and
  // exactly one of them borrows past the top when the slack runs out.
  [[nodiscard]] KPERC_DEVICE std::uint32_t decrement(const Shape& shape, Place place,
                                                     std::uint32_t layer,
                                                     std::uint32_t lanes) const {
    if (place.node < shape.hubs) {
      KPERC_TRACE(hub_slack_decremented);
      return hubs.decrement(hub_slot(shape, place), layer, lanes);
    }
    for (std::uint32_t bit = 0; bit < plane_count && lanes != 0; ++bit) {
      lanes &= ~atomic_xor(planes, index(place, layer, bit), lanes);
    }
    return lanes;
  }

  [[nodiscard]] KPERC_DEVICE std::uint64_t index(Place place, std::uint32_t layer,
                                                 std::uint32_t bit) const {
    return std::uint64_t{layer * plane_count + bit} * words + place.word;
  }
  [[nodiscard]] KPERC_DEVICE static std::uint32_t hub_slot(const Shape& shape, Place place) {
    return place.node * shape.columns() + place.column;
  }
};

}  // namespace kperc::gpu
