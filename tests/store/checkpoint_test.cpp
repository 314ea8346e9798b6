#include "src/store/checkpoint.hpp"

#include <random>

#include "src/store/merge.hpp"
#include "tests/run/support.hpp"

namespace kperc::ensemble_tests {
namespace {

const char* const kVersionOne = KPERC_FIXTURES_DIR "/checkpoints/version-1.ckpt";

std::string with_checksum(std::string body) {
  const std::uint32_t checksum = checksum_of(body);
  for (const int shift : {0, 8, 16, 24}) body += static_cast<char>(checksum >> shift);
  return body;
}

TEST(Checkpoint, VersionOneIsWrittenAsItWasRead) {
  const Checkpoint checkpoint = read_checkpoint(kVersionOne);
  EXPECT_EQ(encode_checkpoint(checkpoint.totals, checkpoint.journal), contents_of(kVersionOne));
}

TEST(Checkpoint, EveryChangedByteAndEveryCutIsRefused) {
  const std::string whole = contents_of(kVersionOne);
  ASSERT_GT(whole.size(), 100U);
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string changed = whole;
    changed[at] ^= static_cast<char>(1 << at % 8);
    for (const std::string& bytes : {changed, whole.substr(0, at)}) {
      const std::string message = error_of([&] { decode_checkpoint(bytes, "run.ckpt"); });
      ASSERT_THAT(message, ::testing::ContainsRegex("run.ckpt .*is damaged")) << at;
    }
  }
}

TEST(Checkpoint, ARightChecksumExcusesNeitherMissingFieldsNorALaterVersion) {
  const std::string whole = contents_of(kVersionOne);
  for (std::size_t length = 18; length + 4 < whole.size(); ++length) {
    ASSERT_THROW(decode_checkpoint(with_checksum(whole.substr(0, length)), "f"), Error) << length;
  }
  EXPECT_THAT(error_of([] { decode_checkpoint(with_checksum("kperc checkpoint 4\n"), "f"); }),
              ::testing::HasSubstr("format version 4, which needs a newer kperc"));
}

TEST(Checkpoint, HoldsTheWidestTallies) {
  Totals totals = read_checkpoint(kVersionOne).totals;
  const Moments widest{Int128{1} << 84, (Int128{1} << 115) + 1};
  totals.sizes[0].moments[0] = widest;
  const Moments back =
      decode_checkpoint(encode_checkpoint(totals, {}), "f").totals.sizes[0].moments[0];
  EXPECT_TRUE(back.sum == widest.sum && back.squares == widest.squares);
}

Parameters random_job(std::mt19937& random) {
  Parameters job = small_job();
  job.nodes = {12};
  job.seed = random();
  job.realizations = 1 + random() % 600;
  job.instances = 1 + random() % 2;
  job.second = random() % 2 == 0;
  if (random() % 2 == 0) job.nodes.push_back(9);
  if (random() % 3 == 0) job.c = {3, 5};
  if (random() % 3 == 0) job.scheme = {"degree", "random"};
  if (random() % 3 == 0) job.sampling = "exact";
  if (random() % 2 == 0) job.target_se = 0.012;
  if (random() % 3 == 0) job.share = {0.3, 0.6};
  if (random() % 3 == 0) job.measure = {"chi", "duration"};
  if (random() % 3 == 0) job.survivors = 0.2;
  return job;
}

// Fails after a random number of jobs, again and again. The memory limit cuts chunks into slices,
// so the failures fall inside them too.
void finish_despite_failures(Parameters job, std::mt19937& random) {
  job.max_memory = 80'000;
  for (std::string failure = "planted"; !failure.empty();) {
    unsigned jobs_left = 1 + random() % 40;
    const auto fail = [&](const Job& /*given*/, std::span<Sizes> /*sizes*/) {
      if (jobs_left-- == 0) throw Error("planted");
    };
    failure = error_of([&] { run_job(job, tapped(fail)); });
    ASSERT_THAT(failure, ::testing::AnyOf("planted", ""));
  }
}

TEST(Checkpoint, FailuresShardsAndExtensionsNeverChangeAResult) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 16; ++trial) {
    SCOPED_TRACE(trial);
    const ScratchFolder folder;
    Parameters job = random_job(random);
    job.samples = folder / "whole.csv";
    const Table whole = simulate(job);

    const std::uint64_t last_cap = job.realizations;
    const std::uint64_t first_cap = 1 + random() % last_cap;
    const unsigned shards = 1 + random() % 3;
    std::vector<std::string> files;
    job.samples = folder / "part.csv";
    for (unsigned shard = 0; shard < shards; ++shard) {
      job.shard = std::to_string(shard) + "/" + std::to_string(shards);
      job.checkpoint = files.emplace_back(folder / std::to_string(shard));
      for (const std::uint64_t cap : {first_cap, last_cap}) {
        job.realizations = cap;
        finish_despite_failures(job, random);
      }
    }
    std::shuffle(files.begin(), files.end(), random);
    const Table merged = simulation_table(merge_shards(files, {.samples = folder / "merged.csv"}));
    EXPECT_EQ(merged.rows, whole.rows);
    // A merge computes nothing, and so names no method.
    EXPECT_EQ(whole.metadata.back().first, "backend_method");
    EXPECT_EQ(merged.metadata,
              decltype(whole.metadata)(whole.metadata.begin(), whole.metadata.end() - 1));
    EXPECT_TRUE(contents_of(folder / "merged.csv") == contents_of(folder / "whole.csv"));
  }
}

TEST(Checkpoint, AFailureSavesTheWorkBeforeIt) {
  const ScratchFolder folder;
  Parameters job = small_job();
  job.checkpoint = folder / "run.ckpt";
  const auto fail = [](const Job& given, std::span<Sizes> /*sizes*/) {
    if (given.first_realization > 0) throw Error("planted");
  };
  EXPECT_EQ(error_of([&] { run_job(job, tapped(fail)); }), "planted");
  const auto watch = [](const Job& given, std::span<Sizes> /*sizes*/) {
    EXPECT_GE(given.first_realization, 32U);
  };
  EXPECT_EQ(run_job(job, tapped(watch)).points[0].realizations, 100U);
}

TEST(Checkpoint, AJobThatFailsAtOnceLeavesNoFiles) {
  const ScratchFolder folder;
  Parameters job = small_job();
  job.checkpoint = folder / "run.ckpt";
  job.samples = folder / "samples.csv";
  job.max_memory = 100;
  EXPECT_THAT(error_of([&] { run_job(job); }), ::testing::HasSubstr("--max-memory allows 100 B"));
  EXPECT_TRUE(std::filesystem::is_empty(folder / ""));
}

}  // namespace
}  // namespace kperc::ensemble_tests
