#include "kernels/model/stream.hpp"

#include <gtest/gtest.h>

#include <random>

#include "kernels/model/job.hpp"

namespace kperc {
namespace {

TEST(Stream, PlaneComparisonEqualsComparingWholeDraws) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Stream stream{random(), static_cast<std::uint32_t>(random())};
    const auto node = static_cast<std::uint32_t>(random());
    const std::uint64_t index = random() >> 16;
    // A threshold at or beside a real draw needs all 32 planes.
    const std::uint64_t own = draw(stream, Purpose::kFailure, node, index * kWordLanes + 7);
    for (const std::uint64_t threshold : {std::uint64_t{0}, kCertain, kCertain / 2, own, own + 1}) {
      std::uint32_t expected = 0;
      for (unsigned lane = 0; lane < kWordLanes; ++lane) {
        if (draw(stream, Purpose::kFailure, node, index * kWordLanes + lane) < threshold) {
          expected |= 1U << lane;
        }
      }
      ASSERT_EQ(draws_below(stream, Purpose::kFailure, node, index, threshold), expected);
    }
  }
}

TEST(Stream, ThresholdsCoverBothEnds) {
  EXPECT_EQ(threshold_of(0), 0U);
  EXPECT_EQ(threshold_of(0.5), kCertain / 2);
  EXPECT_EQ(threshold_of(1), kCertain);
}

}  // namespace
}  // namespace kperc
