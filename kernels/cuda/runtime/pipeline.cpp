#include "kernels/cuda/runtime/pipeline.hpp"

#include <algorithm>
#include <thread>
#include <utility>

namespace kperc::gpu {
namespace {

// Bounds what is still queued when a request to stop arrives.
constexpr std::uint64_t kFlightWords = std::uint64_t{1} << 28;

}  // namespace

void Pipeline::Flight::clear() {
  used = 0;
  words = 0;
  arrivals.clear();
  stages.clear();
}

Pipeline::Pipeline(Device& device, Profile* profile) : device_(device), profile_(profile) {}

void Pipeline::start(const Job& job) {
  job_ = &job;
  device_.watch(job.stop);
}

void Pipeline::begin_step(std::uint64_t words) {
  job_->throw_if_stopped();
  if (filling_.words >= kFlightWords) change_flights();
  filling_.words += words;
}

char* Pipeline::take(std::uint64_t bytes) {
  constexpr std::uint64_t kAlignment = 16;
  bytes = ceil_div(bytes, kAlignment) * kAlignment;
  if (filling_.used != 0 && filling_.used + bytes > filling_.capacity) change_flights();
  if (bytes > filling_.capacity) {
    filling_.memory = make_pinned<char>(std::max(bytes, kFlightBytes));
    filling_.capacity = std::max(bytes, kFlightBytes);
  }
  return &filling_.memory[std::exchange(filling_.used, filling_.used + bytes)];
}

void Pipeline::end_stage(Stage stage) {
  if (profile_ == nullptr) return;
  const std::size_t next = filling_.stages.size();
  if (next == filling_.events.size()) filling_.events.push_back(make_event(true));
  KPERC_CUDA_CHECK(cudaEventRecord(filling_.events[next].get(), device_.stream()));
  filling_.stages.push_back(stage);
}

std::uint32_t Pipeline::read(Words word) {
  std::uint32_t value = 0;
  fetch_to(&value, word);
  change_flights();
  collect(flying_);
  job_->throw_if_stopped();
  return value;
}

void Pipeline::finish() {
  change_flights();
  collect(flying_);
  device_.watch(nullptr);
}

void Pipeline::abandon() noexcept {
  device_.set_stop(true);
  device_.drain();
  device_.set_stop(false);
  device_.watch(nullptr);
  filling_.clear();
  flying_.clear();
}

void Pipeline::change_flights() {
  KPERC_CUDA_CHECK(cudaEventRecord(filling_.landed.get(), device_.stream()));
  collect(flying_);
  std::swap(filling_, flying_);
  end_stage(nullptr);
}

void Pipeline::collect(Flight& flight) {
  if (flight.used == 0 && flight.stages.size() <= 1) return flight.clear();
  // The runtime's own wait would spin too, but could not be interrupted.
  while (job_->stop != nullptr && cudaEventQuery(flight.landed.get()) == cudaErrorNotReady) {
    // "Not ready" may be kept as the last error, which Thrust would later take for its own.
    static_cast<void>(cudaGetLastError());
    job_->throw_if_stopped();
    std::this_thread::yield();
  }
  KPERC_CUDA_CHECK(cudaEventSynchronize(flight.landed.get()));
  for (const auto& arrived : flight.arrivals) arrived();
  for (std::size_t at = 0; at < flight.stages.size(); ++at) {
    if (flight.stages[at] == nullptr) continue;
    float milliseconds = 0;
    KPERC_CUDA_CHECK(
        cudaEventElapsedTime(&milliseconds, flight.events[at - 1].get(), flight.events[at].get()));
    profile_->*flight.stages[at] += milliseconds / 1000.0;
  }
  flight.clear();
}

}  // namespace kperc::gpu
