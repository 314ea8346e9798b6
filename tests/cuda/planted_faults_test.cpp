// Plants mistakes in the PTX of the real kernels, and expects the checks that the other tests rely
// on to catch each. PtxSchedules runs the same scenarios with nothing planted.
#include <gmock/gmock.h>

#include <regex>

#include "kperc/error.hpp"
#include "tests/cuda/scenarios.hpp"
#include "tests/ptx/machine.hpp"

namespace kperc::test {
namespace {

// In the lines that hold `instruction`, `pattern` becomes `replacement`.
struct Edit {
  std::string instruction;
  std::string pattern;
  std::string replacement;
};

// What first goes wrong under a few schedules.
std::string symptom_of(const std::vector<Edit>& edits, const std::string& kernel,
                       const std::string& name, bool unkind = true, std::uint64_t schedules = 8) {
  const auto rewrite = [&](std::string line) {
    for (const Edit& edit : edits) {
      if (line.find(edit.instruction) == std::string::npos) continue;
      line = std::regex_replace(line, std::regex(edit.pattern), edit.replacement);
    }
    return line;
  };
  const Scenario& scenario = scenario_named(name);
  const std::vector<Sizes> expected = scenario.expected();
  std::string symptom = "nothing";
  for (std::uint64_t seed = 0; seed < schedules && symptom == "nothing"; ++seed) {
    ptx::reset({.seed = seed,
                .wild = seed % 2 == 1,
                .check_races = true,
                .unkind = unkind,
                .rewritten_kernel = kernel,
                .rewrite = rewrite});
    try {
      if (scenario.run_on(*make_cuda_backend({})) != expected) symptom = "wrong sizes";
    } catch (const Error& error) {
      symptom = error.what();
    }
  }
  ptx::reset({});
  return symptom;
}

// A change that arrives between the load and the store is erased, and its word is not queued again.
// Every access is still atomic, so only the comparison with the reference can tell.
TEST(PlantedFault, LostWakeUp) {
  const Edit split{".exch.", R"(atom\S+\s+(%\w+), (\[.*\]), (\w+);)",
                   "ld.relaxed.gpu.global.u32 $1, $2; nanosleep.u32 1; "
                   "st.relaxed.gpu.global.u32 $2, $3;"};
  EXPECT_EQ(symptom_of({split}, "frontier_kernel", "WavesOnAPath"), "wrong sizes");
}

TEST(PlantedFault, MissingBarrier) {
  const auto races = ::testing::HasSubstr("data race");
  const std::vector<Edit> no_warp_barrier{{"bar.warp.sync", ".+", ""}};
  const std::vector<Edit> no_block_barrier{{"bar.sync", ".+", ""}};
  const std::vector<Edit> no_grid_barrier{
      {"atom.add.release", R"(atom\S+\s+(%\w+),.*;)", "mov.b32 $1, 0;"},
      {"ld.acquire", R"(ld\S+\s+(%\w+),.*;)", "mov.b32 $1, -1;"}};
  EXPECT_THAT(symptom_of(no_warp_barrier, "frontier_kernel", "Jump"), races);
  EXPECT_THAT(symptom_of(no_block_barrier, "frontier_kernel", "Hubs"), races);
  EXPECT_THAT(symptom_of(no_block_barrier, "count_kernel", "Jump"), races);
  EXPECT_THAT(symptom_of(no_grid_barrier, "frontier_kernel", "Jump"), races);
  EXPECT_THAT(symptom_of(no_grid_barrier, "select_kernel", "ExactSampling"), races);
}

// The grid's barrier still waits but orders nothing, and no access is plain, so none is a race.
TEST(PlantedFault, BarrierThatOrdersNoMemory) {
  const std::vector<Edit> relaxed{{"ld.acquire", "acquire", "relaxed"},
                                  {".global.", R"((ld|st)\.global\.(?!nc))", "$1.relaxed.global."}};
  EXPECT_EQ(symptom_of(relaxed, "frontier_kernel", "Hubs", false, 2), "nothing");
  EXPECT_NE(symptom_of(relaxed, "frontier_kernel", "Hubs", true, 2), "nothing");
}

TEST(PlantedFault, WrongMask) {
  const Edit short_mask{"vote.sync", R"(, [-%\w]+;)", ", 0x7fffffff;"};
  EXPECT_THAT(symptom_of({short_mask}, "frontier_kernel", "Jump"),
              ::testing::HasSubstr("wrong mask"));
}

// The arrays of a batch share one allocation.
TEST(PlantedFault, Overrun) {
  const Edit further{"st.global", R"(\[(%\w+)\])", "[$1+16]"};
  EXPECT_THAT(symptom_of({further}, "sample_afresh_kernel", "Jump"),
              ::testing::ContainsRegex("out of bounds.*of an array"));
}

}  // namespace
}  // namespace kperc::test
