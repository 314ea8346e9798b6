// Messages between ranks: the only code that calls MPI. Only the thread that started it may use it.
// Waiting sleeps, where MPI's own calls would spin on a core that is needed for computing.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace kperc {

inline constexpr int kAnyRank = -1;
inline constexpr std::chrono::microseconds kPollInterval{1000};

struct MachineShare {
  // Among the ranks on this machine.
  int local_rank = 0;
  int local_ranks = 1;
  // The cores that fall to this rank; zero when it is alone.
  unsigned cores = 0;
};

// Whether this build has MPI.
bool has_transport();
// Leaves a world of one rank if it finds no others.
void start_transport();
// In place of that: this rank only leaves others their part of the machine.
void work_alone(int local_rank, int local_ranks);
// Tells the others that this rank has left, and waits until all have.
void stop_transport();
[[noreturn]] void abort_transport(int status);

int transport_rank();
int transport_size();
MachineShare machine_share();

// Every message goes to or from the first rank.
void send_to_rank(int rank, std::string_view bytes);

// These throw `Interrupted` if the sender has left, which it does early only when interrupted.
std::optional<std::string> try_receive_from(int rank);
std::string receive_from(int rank);

}  // namespace kperc
