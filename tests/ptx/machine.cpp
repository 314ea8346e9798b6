// The settings of a program that sets none itself, and its summary.
#include "tests/ptx/machine.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "tests/ptx/common.hpp"

namespace kperc::ptx {
namespace {

template <class T>
void read_variable(const char* name, T& value, int shift = 0) {
  if (const char* const text = std::getenv(name))
    value = static_cast<T>(std::stoull(text) << shift);
}

void print_summary() {
  const Counts& all = counts();
  fmt::print(stderr,
             "ptxrun: launches={} host_waits={} allocations={} failed_allocations={} bus_bytes={} "
             "devices={}\n",
             all.launches, all.host_waits, all.allocations, all.failed_allocations, all.bus_bytes,
             all.devices.size());
}

Settings from_environment() {
  Settings chosen{.fault_ends_process = true};
  read_variable("PTXRUN_DRIVER", chosen.driver_version);
  read_variable("PTXRUN_DEVICES", chosen.devices);
  read_variable("PTXRUN_ARCH", chosen.architecture);
  read_variable("PTXRUN_SMS", chosen.multiprocessors);
  read_variable("PTXRUN_BLOCKS", chosen.blocks_each);
  read_variable("PTXRUN_MEGABYTES", chosen.memory, 20);
  read_variable("PTXRUN_BYTES", chosen.memory);
  read_variable("PTXRUN_MAX_ALLOCATION", chosen.max_allocation);
  read_variable("PTXRUN_WATCHDOG", chosen.watchdog);
  read_variable("PTXRUN_FAIL_LAUNCH", chosen.failing_launch);
  read_variable("PTXRUN_SEED", chosen.seed);
  read_variable("PTXRUN_WILD", chosen.wild);
  read_variable("PTXRUN_RACES", chosen.check_races);
  chosen.unkind = chosen.check_races;
  read_variable("PTXRUN_UNKIND", chosen.unkind);
  seed_chance(chosen.seed);
  bool summary = false;
  read_variable("PTXRUN_SUMMARY", summary);
  if (summary) std::atexit(print_summary);
  return chosen;
}

// Never destroyed, because the program's destructors still call the runtime.
Settings* const kSettings = new Settings(from_environment());
Counts* const kCounts = new Counts;

}  // namespace

Settings& settings() { return *kSettings; }
Counts& counts() { return *kCounts; }

}  // namespace kperc::ptx
