// Keeps the GPU supplied. Steps are queued in flights, each with page-locked memory for what goes
// to the GPU and for the tallies that come back; the host waits for a flight only when the next is
// already queued behind it.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "kernels/cuda/runtime/device.hpp"

namespace kperc::gpu {

class Pipeline {
 public:
  // The member of `Profile` that a stage's time goes to.
  using Stage = double Profile::*;

  // Where the tallies of consecutive realizations of one point are, and where they go.
  struct Delivery {
    std::uint64_t first_tally;
    std::uint32_t realizations;
    Sizes* sizes;
  };

  // Stages are timed only if there is a `profile`.
  Pipeline(Device& device, Profile* profile);

  // The job must outlive `finish` or `abandon`.
  void start(const Job& job);

  // A step works on about `words` of device memory, sends `sent_bytes` in all, and ends with
  // `tallies`, which this clears. They have a section for each `Tally`.
  void begin_step(std::uint64_t words, std::uint64_t sent_bytes, Words tallies);
  template <class T>
  void send(Array<T> to, const std::vector<T>& from) {
    device_.upload_pinned(
        to, std::memcpy(filling_.take(to.size * sizeof(T)), from.data(), to.size * sizeof(T)));
  }
  // Charges `stage` with what was queued since the last call, or no stage if it is null.
  void end_stage(Stage stage);
  void end_step(Words tallies, std::span<const Delivery> deliveries);

  // Waits until every size is written.
  void finish();
  // Cuts short and discards whatever is queued.
  void abandon() noexcept;

 private:
  struct Arrival {
    const std::uint32_t* tallies;
    std::uint64_t section;
    std::uint32_t realizations;
    Sizes* sizes;
  };

  struct Flight {
    Pinned<char> memory;
    std::uint64_t capacity = 0;
    std::uint64_t used = 0;
    Event landed = make_event(false);
    std::uint64_t words = 0;
    std::vector<Arrival> arrivals;
    // Stage i lasts from event i - 1 to event i; a null stage starts a step.
    std::vector<Event> events;
    std::vector<Stage> stages;

    char* take(std::uint64_t bytes);
    void clear();
  };

  void check_stop() const;
  void change_flights();
  void collect(Flight& flight);

  Device& device_;
  Profile* profile_;
  Flight filling_;
  Flight flying_;
  const Job* job_ = nullptr;
};

}  // namespace kperc::gpu
