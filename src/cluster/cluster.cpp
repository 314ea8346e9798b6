#include "src/cluster/cluster.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <string>
#include <system_error>
#include <thread>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/launcher.hpp"
#include "src/cluster/transport.hpp"
#include "src/store/open_file.hpp"

namespace kperc {
namespace {

constexpr std::size_t kInputPieceBytes = 1 << 20;

std::string why_copies_stop(const Launch& launch) {
  const std::string_view cause =
      !launch.serves_mpi ? "srun started them without MPI; use srun --mpi=pmix or --mpi=pmi2"
      : has_transport()
          ? "they cannot see each other; use the launcher of the MPI that kperc was built with"
          : "this kperc was built without MPI; build it again with MPI, or split the run with "
            "--shard";
  return fmt::format(
      "{} ranks were launched, but {}. If each is meant to run by itself, set KPERC_MPI=no",
      launch.ranks > 1 ? std::to_string(launch.ranks) : "several", cause);
}

// Under a launcher that is not its own, MPI may end the process, in words that name no remedy.
void join_ranks(const Launch& launch) {
  static std::string last_words;
  last_words = "kperc: " + why_copies_stop(launch) + '\n';
  std::atexit([] {
    if (last_words.empty()) return;
    std::fputs(last_words.c_str(), stderr);
    std::_Exit(EXIT_FAILURE);
  });
  start_transport();
  last_words.clear();
}

// The first line of `theirs` that `mine` lacks.
std::string first_extra_line(const std::string& theirs, const std::string& mine) {
  std::istringstream lines(theirs);
  for (std::string line; std::getline(lines, line);) {
    if (("\n" + mine).find("\n" + line + "\n") == std::string::npos) return line;
  }
  return "";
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
  const Launch launch = find_launch();
  if (launch.independent) {
    work_alone(launch.local_rank, launch.local_ranks);
    return;
  }
  if (launch.serves_mpi && (launch.ranks != 1 || launch.surely_several())) join_ranks(launch);
  if (cluster_size() == 1 && launch.surely_several()) throw Error(why_copies_stop(launch));
}

Cluster::~Cluster() {
  if (cluster_size() > 1) stop_transport();
}

int cluster_rank() { return transport_rank(); }

int cluster_size() { return transport_size(); }

void require_same_request(const std::vector<std::string>& parts) {
  std::string request;
  for (const std::string& part : parts) request += part + '\n';
  if (!is_writing_rank()) send_to_rank(0, request);
  for (int rank = 1; is_writing_rank() && rank < cluster_size(); ++rank) {
    const std::string other = receive_from(rank);
    if (other == request) continue;
    const auto quoted = [](const std::string& line) {
      return line.empty() ? "nothing" : "'" + line + "'";
    };
    throw UsageError(fmt::format(
        "rank {} has a different job: it has {} where rank 0 has {}. Ranks share one job, and only "
        "rank 0 writes; to give each its own, set KPERC_MPI=no",
        rank, quoted(first_extra_line(other, request)), quoted(first_extra_line(request, other))));
  }
  from_first_rank("");
}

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
