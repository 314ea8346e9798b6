// However work is divided, each realization is done exactly once.
#include <random>

#include "src/compute/chunk_sizer.hpp"
#include "src/run/work_queue.hpp"
#include "src/tally/stopping_rule.hpp"
#include "tests/run/support.hpp"

namespace kperc::ensemble_tests {
namespace {

TEST(DoneSpans, AgreesWithAPlainArray) {
  std::mt19937 random(1);
  DoneSpans spans;
  std::vector<std::uint32_t> plain(60);
  for (int step = 0; step < 300; ++step) {
    const std::uint64_t first = random() % 50;
    const Span span{first, first + 1 + random() % 10, static_cast<std::uint32_t>(1 + random() % 3)};
    mark_done(spans, span);
    for (std::uint64_t at = span.first; at < span.end; ++at) plain[at] = span.points;
    ASSERT_EQ(count_done(spans, 1, 40),
              std::count_if(plain.begin(), plain.begin() + 40, [](auto done) { return done > 1; }));
    std::vector<std::uint32_t> rebuilt(60, 3);
    for (const Span& gap : find_gaps(spans, {0, 60, 3})) {
      for (std::uint64_t at = gap.first; at < gap.end; ++at) rebuilt[at] = gap.points;
    }
    ASSERT_EQ(rebuilt, plain);
  }
  mark_done(spans, {0, 30, 3});
  mark_done(spans, {30, 60, 3});
  EXPECT_EQ(spans.size(), 1U);
}

TEST(Shards, TileEveryInstanceEvenly) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 500; ++trial) {
    const std::uint64_t first = random() % 100;
    const std::uint64_t width = 1 + random() % (trial % 2 == 0 ? 10 : 100'000);
    const std::uint32_t instances = 1 + random() % 5;
    const std::uint32_t count = 1 + random() % 12;
    std::vector<std::uint64_t> next(instances, first);
    for (std::uint32_t index = 0; index < count; ++index) {
      double taken = 0;
      for (std::uint32_t instance = 0; instance < instances; ++instance) {
        const auto [from, to] = share_of({index, count}, first, first + width, instance, instances);
        ASSERT_EQ(from, std::exchange(next[instance], to));
        taken += static_cast<double>(to - from);
      }
      ASSERT_NEAR(taken, static_cast<double>(width) * instances / count, kWordLanes);
    }
    ASSERT_THAT(next, ::testing::Each(first + width));
  }
}

// Stored checkpoints depend on these values.
TEST(Shards, KeepTheirRule) {
  using Range = std::pair<std::uint64_t, std::uint64_t>;
  EXPECT_EQ(share_of({1, 3}, 0, 1000, 0, 1), Range(320, 640));
  EXPECT_EQ(share_of({1, 3}, 0, 100, 0, 1), Range(33, 66));
  EXPECT_EQ(share_of({1, 2}, 100, 200, 1, 3), Range(150, 200));
  EXPECT_TRUE(owns_point({1, 3}, 0, 4, 10));
  EXPECT_TRUE(owns_point({0, 3}, 1, 7, 10));
}

TEST(Target, KeepsItsCounts) {
  std::vector<std::uint64_t> counts{0};
  while (counts.back() < 6000) counts.push_back(next_decision(counts.back()));
  EXPECT_THAT(counts, ::testing::ElementsAre(0, 256, 512, 768, 1024, 1536, 2048, 3072, 4096, 6144));
}

TEST(WorkQueue, HandsOutWholeBatchesInFewShrinkingPortions) {
  WorkQueue queue({{.first = 0, .end = 1'000'000}}, 4);
  std::uint64_t next = 0;
  std::vector<std::uint64_t> portions;
  while (!queue.empty()) {
    const Block block = queue.take(512).at(0);
    EXPECT_EQ(block.first, std::exchange(next, block.end));
    EXPECT_EQ(block.first % 512, 0U);
    portions.push_back(block.realizations());
  }
  EXPECT_EQ(next, 1'000'000U);
  EXPECT_LT(portions.size(), 60U);
  EXPECT_TRUE(std::is_sorted(portions.rbegin(), portions.rend()));
}

TEST(WorkQueue, LeavesWorkForEveryRankWhenThereIsLessThanABatch) {
  WorkQueue queue({{.first = 0, .end = 8}}, 4);
  for (int rank = 0; rank < 4; ++rank) EXPECT_EQ(queue.take(512).at(0).realizations(), 2U);
}

TEST(ChunkSizer, NarrowsSlowWorkOnlyToSaveIt) {
  for (const bool checkpointing : {false, true}) {
    const Plan plan{.p = std::vector<double>(100), .sizes = {{1000, {0}, {0}}}};
    ChunkSizer chunk_sizer(plan, {.nodes = 1000}, 0, checkpointing);
    ASSERT_EQ(chunk_sizer.begin_chunk(0, 100, 512), 512U);
    chunk_sizer.finish_slice(51'200, 40);
    EXPECT_EQ(chunk_sizer.begin_chunk(512, 100, 512) - 512, checkpointing ? 64U : 512U);
  }
}

}  // namespace
}  // namespace kperc::ensemble_tests
