// Kernels with known answers or known faults, which test the interpreter itself.
#pragma once

#include <cstdint>

#include "kernels/model/portable.hpp"

namespace kperc::test {

inline constexpr std::uint32_t kSmallThreads = 64;

enum class SmallKernel {
  // Each word becomes `mixture` of itself and its neighbour.
  kArithmetic,
  // Each becomes the sum that small_kernels.cu spells out.
  kWarp,
  // Word i becomes the number of the first 16 words whose low four bits are i % 16.
  kLocalMemory,
  // Each becomes what its thread found when it added one to word 0.
  kTickets,
  kRace,
  kSharedOverrun,
  kDeadlock,
  kWrittenConstant,
};

// Queues one block on the default stream.
void start_small_kernel(SmallKernel kernel, std::uint32_t* words);

// What stands between two relaxed accesses of a thread.
enum class Between { kNothing, kBlockFence, kFence, kReleaseAndAcquire, kFenceOfWriterOnly };

// The classic tests of a memory model. Thread i of two blocks shares the words x = i and y = 64 +
// i, which start at 0. Each puts what it loaded in words 128 + i and 192 + i.
enum class Litmus {
  // One stores 1 to x and then to y; the other loads y and then x.
  kMessage,
  // The same, but a block barrier takes the news of y to the thread that loads x.
  kRelayedMessage,
  // One stores 1 to x and loads y; the other stores 1 to y and loads x.
  kStoreBuffer,
  // One stores 1 to x; the other loads it twice.
  kTwoLoads,
};
void start_litmus(Litmus litmus, Between between, std::uint32_t* words);

// The host's compiler gives the right answer.
KPERC_HOST_DEVICE std::uint32_t mixture(std::uint32_t a, std::uint32_t b) {
  const auto c = static_cast<std::int32_t>(a);
  const auto d = static_cast<std::int32_t>(b);
  const std::uint64_t wide = std::uint64_t{a} * b;
  const std::int64_t signed_wide = std::int64_t{c} * d;
  std::uint64_t sum = 0;
  const auto add = [&](auto part) { sum = sum * 1000003 + static_cast<std::uint64_t>(part); };
  add(a / (b | 1));
  add(a % (b | 1));
  add(c / (d >> 8 | 2));
  add(c % (d >> 8 | 2));
  add(c >> b % 32);
  add(a << b % 32 | a >> (0U - b) % 32);
  add(signed_wide >> b % 64);
  add(c < d ? c : d);
  add(a < b ? b : a);
  add(static_cast<std::int16_t>(a) * static_cast<std::int8_t>(b));
  add(wide / 1000003 % (std::uint64_t{b} + 1));
  add(a >> 5 & 0x3ff);
  add(static_cast<unsigned __int128>(wide) * sum + wide > static_cast<unsigned __int128>(sum)
                                                              << 60);
  return static_cast<std::uint32_t>(sum ^ sum >> 32);
}

}  // namespace kperc::test
