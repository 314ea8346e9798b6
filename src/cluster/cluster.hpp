// The ranks of an MPI job. A process that no launcher started is a job of one rank.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "kperc/observer.hpp"

namespace kperc {

// main() holds one for as long as it runs, until the results are written. Without one the library
// never touches MPI.
class Cluster {
 public:
  // Starts MPI only under a launcher that may have started several ranks. Throws `Error` if there
  // are several and they cannot be joined.
  Cluster();
  // Waits for the other ranks.
  ~Cluster();
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
};

int cluster_rank();
int cluster_size();

// All ranks call this first. The first throws a `UsageError` if another's `parts` differ.
void require_same_request(const std::vector<std::string>& parts);

// Whether this rank writes results, notes and progress.
inline bool is_writing_rank() { return cluster_rank() == 0; }

// All ranks call these two before they read a graph. The first returns the first rank's seed.
std::uint64_t share_seed(std::uint64_t seed);
// Launchers give standard input to the first rank alone; this copies it to the others.
void share_standard_input(const Observer& observer);

// With several ranks: prints `message` once, however many fail alike, and ends them all with
// `status`. With one rank it does nothing.
void abort_cluster(std::string_view message, int status);

}  // namespace kperc
