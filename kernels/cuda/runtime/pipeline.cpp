#include "kernels/cuda/runtime/pipeline.hpp"

#include <algorithm>
#include <thread>
#include <utility>

#include "kernels/cuda/planes/batch.hpp"

namespace kperc::gpu {
namespace {

// Bounds what is still queued when a request to stop arrives.
constexpr std::uint64_t kFlightWords = std::uint64_t{1} << 28;
constexpr std::uint64_t kFlightBytes = 4 << 20;

Sizes sizes_from(const std::uint32_t* tallies, std::size_t stride, bool second) {
  const std::uint32_t core = tallies[kCore * stride];
  const auto [lesser, greater] =
      std::minmax(tallies[kFlooded * stride], tallies[kLargest * stride]);
  // Components of one node are in no tally but the core's.
  const std::uint32_t giant = std::max(greater, std::min(core, 1U));
  if (!second) return {core, giant, 0};
  return {core, giant,
          std::max({lesser, tallies[kSecondLargest * stride], std::min(core - giant, 1U)})};
}

}  // namespace

char* Pipeline::Flight::take(std::uint64_t bytes) {
  return &memory[std::exchange(used, used + bytes)];
}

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

void Pipeline::begin_step(std::uint64_t words, std::uint64_t sent_bytes, Words tallies) {
  check_stop();
  const std::uint64_t bytes = sent_bytes + tallies.size * sizeof(std::uint32_t);
  if (filling_.used != 0 &&
      (filling_.used + bytes > filling_.capacity || filling_.words >= kFlightWords)) {
    change_flights();
  }
  if (bytes > filling_.capacity) {
    filling_.memory = make_pinned<char>(std::max(bytes, kFlightBytes));
    filling_.capacity = std::max(bytes, kFlightBytes);
  }
  filling_.words += words;
  device_.zero(tallies);
}

void Pipeline::end_stage(Stage stage) {
  if (profile_ == nullptr) return;
  const std::size_t next = filling_.stages.size();
  if (next == filling_.events.size()) filling_.events.push_back(make_event(true));
  KPERC_CUDA_CHECK(cudaEventRecord(filling_.events[next].get(), device_.stream()));
  filling_.stages.push_back(stage);
}

void Pipeline::end_step(Words tallies, std::span<const Delivery> deliveries) {
  auto* const copy =
      reinterpret_cast<std::uint32_t*>(filling_.take(tallies.size * sizeof(std::uint32_t)));
  device_.download(copy, tallies);
  for (const Delivery& delivery : deliveries) {
    filling_.arrivals.push_back({copy + delivery.first_tally, tallies.size / kTallies,
                                 delivery.realizations, delivery.sizes});
  }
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

void Pipeline::check_stop() const {
  if (job_->stop != nullptr && *job_->stop) throw Interrupted();
}

void Pipeline::change_flights() {
  KPERC_CUDA_CHECK(cudaEventRecord(filling_.landed.get(), device_.stream()));
  collect(flying_);
  std::swap(filling_, flying_);
}

void Pipeline::collect(Flight& flight) {
  if (flight.used == 0) return;
  // The runtime's own wait would spin too, but could not be interrupted.
  while (job_->stop != nullptr && cudaEventQuery(flight.landed.get()) == cudaErrorNotReady) {
    // "Not ready" may be kept as the last error, which Thrust would later take for its own.
    static_cast<void>(cudaGetLastError());
    check_stop();
    std::this_thread::yield();
  }
  KPERC_CUDA_CHECK(cudaEventSynchronize(flight.landed.get()));
  for (const Arrival& arrival : flight.arrivals) {
    for (std::uint32_t lane = 0; lane < arrival.realizations; ++lane) {
      arrival.sizes[lane] =
          sizes_from(arrival.tallies + lane, arrival.section, job_->measures.second);
    }
  }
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
