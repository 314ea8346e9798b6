// Keeps the GPU supplied. Steps are queued in flights, each with page-locked memory for what comes
// back; the host waits for a flight only when the next is
// already queued behind it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "kernels/backend.hpp"
#include "kernels/cuda/runtime/device.hpp"

namespace kperc::gpu {

class Pipeline {
 public:
  // The member of `Profile` that a stage's time goes to.
  using Stage = double Profile::*;

  // Stages are timed only if there is a `profile`.
  Pipeline(Device& device, Profile* profile);

  // The job must outlive `finish` or `abandon`.
  void start(const Job& job);

  // A step works on about `words` of device memory.
  void begin_step(std::uint64_t words);
  // Charges `stage` with what was queued since the last call, or no stage if it is null.
  void end_stage(Stage stage);

  // Later calls `arrived` with a copy of `from`, which is not empty, as it is at this point.
  template <class T, class Arrived>
  void fetch(Array<T> from, Arrived arrived) {
    auto* const copy = reinterpret_cast<T*>(take(from.size * sizeof(T)));
    device_.download(copy, from);
    filling_.arrivals.emplace_back([copy, arrived = std::move(arrived)] { arrived(copy); });
  }
  template <class T>
  void fetch_to(T* to, Array<T> from) {
    constexpr std::uint64_t kPiece = kFlightBytes / sizeof(T);
    for (std::uint64_t done = 0; done < from.size; done += kPiece) {
      const std::uint64_t count = std::min(kPiece, from.size - done);
      fetch(from.slice(done, count), [=](const T* copy) { std::copy_n(copy, count, to + done); });
    }
  }
  // Waits for everything that is queued.
  std::uint32_t read(Words word);

  // Waits until all that was fetched has arrived.
  void finish();
  // Cuts short and discards whatever is queued.
  void abandon() noexcept;

 private:
  static constexpr std::uint64_t kFlightBytes = 4 << 20;

  struct Flight {
    Pinned<char> memory;
    std::uint64_t capacity = 0;
    std::uint64_t used = 0;
    Event landed = make_event(false);
    std::uint64_t words = 0;
    std::vector<std::function<void()>> arrivals;
    // Stage i lasts from event i - 1 to event i; a null stage starts a step.
    std::vector<Event> events;
    std::vector<Stage> stages;

    void clear();
  };

  char* take(std::uint64_t bytes);
  void change_flights();
  void collect(Flight& flight);

  Device& device_;
  Profile* profile_;
  Flight filling_;
  Flight flying_;
  const Job* job_ = nullptr;
};

}  // namespace kperc::gpu
