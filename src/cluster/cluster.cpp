#include "src/cluster/cluster.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <system_error>
#include <thread>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/transport.hpp"
#include "src/store/open_file.hpp"

namespace kperc {
namespace {

constexpr std::size_t kInputPieceBytes = 1 << 20;

int number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? 0 : static_cast<int>(std::strtol(text, nullptr, 10));
}

// By Open MPI's mpirun, by a launcher that speaks PMI, or by `srun --mpi=pmix`.
int launched_ranks() {
  if (const int ranks = number_in_environment("OMPI_COMM_WORLD_SIZE")) return ranks;
  if (const int ranks = number_in_environment("PMI_SIZE")) return ranks;
  return std::getenv("PMIX_RANK") == nullptr ? 1 : number_in_environment("SLURM_STEP_NUM_TASKS");
}

// Returns the first rank's `bytes` on every rank.
std::string from_first_rank(std::string bytes) {
  if (!is_writing_rank()) return receive_from(0);
  for (int rank = 1; rank < cluster_size(); ++rank) send_to_rank(rank, bytes);
  return bytes;
}

// Empty at the end.
std::string read_input_piece(const Observer& observer) {
  std::string piece(kInputPieceBytes, '\0');
  for (;;) {
    throw_if_stopped(observer);
    const ssize_t length = read(STDIN_FILENO, piece.data(), piece.size());
    if (length >= 0) return piece.substr(0, length);
    if (errno != EINTR) {
      throw Error("cannot read standard input: " + std::generic_category().message(errno));
    }
  }
}

}  // namespace

Cluster::Cluster() {
  if (const int ranks = launched_ranks(); ranks > 1) start_transport(ranks);
}

Cluster::~Cluster() {
  if (cluster_size() > 1) stop_transport();
}

int cluster_rank() { return transport_rank(); }

int cluster_size() { return transport_size(); }

bool started_by_mpirun() { return number_in_environment("OMPI_COMM_WORLD_SIZE") > 0; }

std::uint64_t share_seed(std::uint64_t seed) {
  return std::stoull(from_first_rank(std::to_string(seed)));
}

void share_standard_input(const Observer& observer) {
  if (cluster_size() == 1) return;
  const OpenFile copy =
      OpenFile::nameless(std::filesystem::temp_directory_path(), "a copy of standard input");
  for (std::uint64_t length = 0;;) {
    const std::string piece = from_first_rank(is_writing_rank() ? read_input_piece(observer) : "");
    if (piece.empty()) break;
    copy.write_at(length, piece);
    length += piece.size();
  }
  dup2(copy.descriptor(), STDIN_FILENO);
}

void abort_cluster(std::string_view message, int status) {
  if (cluster_size() == 1) return;
  // The launcher takes a second or so to end the ranks, so each leaves a lower one time to speak.
  std::this_thread::sleep_for(std::chrono::seconds(2) * std::min(cluster_rank(), 2));
  const std::string line = is_writing_rank()
                               ? fmt::format("{}\n", message)
                               : fmt::format("rank {}: {}\n", cluster_rank(), message);
  std::fputs(line.c_str(), stderr);
  abort_transport(status);
}

}  // namespace kperc
