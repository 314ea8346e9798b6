// The interpreter's own answers, and the faults that it must find.
#include <gmock/gmock.h>

#include <algorithm>
#include <bit>
#include <random>

#include "kernels/cuda/runtime/device.hpp"
#include "tests/cuda/small_kernels.hpp"
#include "tests/ptx/machine.hpp"

namespace kperc::test {
namespace {

using Numbers = std::vector<std::uint32_t>;

Numbers random_numbers(std::uint32_t seed) {
  std::mt19937 random(seed);
  Numbers numbers(kSmallThreads);
  for (std::uint32_t& number : numbers) number = random() >> random() % 4 * 9;
  return numbers;
}

void queue_copy(void* to, const void* from, const Numbers& numbers) {
  const std::size_t bytes = numbers.size() * sizeof(numbers[0]);
  KPERC_CUDA_CHECK(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, nullptr));
}

// The numbers, after `work` has had them on the GPU.
template <class Work>
Numbers through_gpu(Numbers numbers, Work work) {
  gpu::Device device(0, 0);
  const gpu::Buffer<> words(device, numbers.size());
  queue_copy(words.view().data, numbers.data(), numbers);
  work(words.view().data);
  KPERC_CUDA_CHECK(cudaDeviceSynchronize());
  queue_copy(numbers.data(), words.view().data, numbers);
  KPERC_CUDA_CHECK(cudaDeviceSynchronize());
  return numbers;
}

Numbers after(SmallKernel kernel, const Numbers& numbers) {
  ptx::reset({.seed = numbers[1], .wild = true, .check_races = true, .unkind = true});
  return through_gpu(numbers, [&](std::uint32_t* words) { start_small_kernel(kernel, words); });
}

// Whether two threads ever load what no interleaving of their accesses could give.
bool surprises(Litmus litmus, Between between, bool unkind = true) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    ptx::reset({.seed = seed, .wild = true, .check_races = true, .unkind = unkind});
    const Numbers words = through_gpu(Numbers(4 * std::size_t{kSmallThreads}),
                                      [&](auto* on_gpu) { start_litmus(litmus, between, on_gpu); });
    const std::uint32_t first = litmus == Litmus::kStoreBuffer ? 0 : 1;
    for (std::uint32_t at = 2 * kSmallThreads; at < 3 * kSmallThreads; ++at) {
      if (words[at] == first && words[at + kSmallThreads] == 0) return true;
    }
  }
  return false;
}

TEST(Interpreter, ComputesWhatTheHostDoes) {
  for (std::uint32_t seed = 0; seed < 50; ++seed) {
    const Numbers in = random_numbers(seed);
    const Numbers mixed = after(SmallKernel::kArithmetic, in);
    const Numbers exchanged = after(SmallKernel::kWarp, in);
    const Numbers counted = after(SmallKernel::kLocalMemory, in);
    for (std::uint32_t me = 0; me < kSmallThreads; ++me) {
      ASSERT_EQ(mixed[me], mixture(in[me], in[me ^ 1]));
      std::uint32_t odd = 0;
      std::uint32_t alike = 0;
      for (std::uint32_t lane = 0; lane < 32; ++lane) {
        odd |= in[me / 32 * 32 + lane] % 2 << lane;
        alike |= (in[me / 32 * 32 + lane] % 4 == in[me] % 4 ? 1U : 0U) << lane;
      }
      ASSERT_EQ(exchanged[me], in[me % 16 < 3 ? me : me - 3] + 3 * in[me % 8 > 2 ? me : me + 5] +
                                   5 * in[me ^ 9] + 7 * odd + 11 * alike + std::popcount(in[me]) +
                                   std::countl_zero(in[me]));
      ASSERT_EQ(counted[me], std::count_if(in.begin(), in.begin() + 16,
                                           [&](auto number) { return number % 16 == me % 16; }));
    }
  }
}

TEST(Interpreter, CountsSectorsAndRepeatsTheScheduleOfASeed) {
  const Numbers order = after(SmallKernel::kTickets, random_numbers(1));
  const ptx::KernelCounts counted = ptx::counts().kernels["small_kernel"];
  EXPECT_EQ(counted.atomics, kSmallThreads);
  EXPECT_GE(counted.sectors, 2 * kSmallThreads / 8);
  EXPECT_EQ(after(SmallKernel::kTickets, random_numbers(1)), order);
  Numbers other_seed = random_numbers(1);
  ++other_seed[1];
  EXPECT_NE(after(SmallKernel::kTickets, other_seed), order);
}

TEST(Interpreter, NamesEachFault) {
  const auto expect_fault = [](SmallKernel kernel, const std::string& text) {
    EXPECT_THAT([&] { after(kernel, random_numbers(1)); },
                ::testing::ThrowsMessage<Error>(::testing::HasSubstr(text)));
  };
  expect_fault(SmallKernel::kRace, "data race");
  expect_fault(SmallKernel::kSharedOverrun, "out of bounds");
  expect_fault(SmallKernel::kDeadlock, "deadlock");
  expect_fault(SmallKernel::kWrittenConstant, "ld.global.nc");
  ptx::reset({});
}

TEST(Interpreter, LoadsAreStaleWhereTheMemoryModelAllowsAndNowhereElse) {
  for (const Litmus litmus : {Litmus::kMessage, Litmus::kRelayedMessage, Litmus::kStoreBuffer}) {
    SCOPED_TRACE(static_cast<int>(litmus));
    EXPECT_FALSE(surprises(litmus, Between::kNothing, false));
    EXPECT_TRUE(surprises(litmus, Between::kNothing));
    EXPECT_TRUE(surprises(litmus, Between::kBlockFence));
    EXPECT_TRUE(surprises(litmus, Between::kFenceOfWriterOnly));
    EXPECT_FALSE(surprises(litmus, Between::kFence));
  }
  EXPECT_FALSE(surprises(Litmus::kMessage, Between::kReleaseAndAcquire));
  EXPECT_FALSE(surprises(Litmus::kRelayedMessage, Between::kReleaseAndAcquire));
  EXPECT_FALSE(surprises(Litmus::kTwoLoads, Between::kNothing));
}

// Two planted faults: the host reuses what it is uploading, and reads what it is downloading.
TEST(Interpreter, OnlyAnUnkindCopyShowsPageableMemoryUsedTooSoon) {
  for (const bool unkind : {false, true}) {
    ptx::reset({.unkind = unkind});
    Numbers reused{1};
    const Numbers uploaded = through_gpu({0}, [&](std::uint32_t* words) {
      queue_copy(words, reused.data(), reused);
      reused[0] = 2;
    });
    EXPECT_EQ(uploaded[0], unkind ? 2U : 1U);
    through_gpu({3}, [&](std::uint32_t* words) {
      queue_copy(reused.data(), words, reused);
      EXPECT_EQ(reused[0], unkind ? 2U : 3U);
    });
    EXPECT_EQ(reused[0], 3U);
  }
}

TEST(Interpreter, QueuedWorkRunsOnlyWhenTheHostWaits) {
  ptx::reset({});
  gpu::Device device(0, 0);
  const gpu::Buffer<> word(device, 1);
  const auto result = gpu::make_pinned<std::uint32_t>(1);
  result[0] = 7;
  device.zero(word.view());
  device.download(result.get(), word.view());
  EXPECT_EQ(result[0], 7U);
  device.wait();
  EXPECT_EQ(result[0], 0U);
}

}  // namespace
}  // namespace kperc::test
