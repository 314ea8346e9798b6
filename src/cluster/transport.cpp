#include "src/cluster/transport.hpp"

#include <algorithm>
#include <cstdlib>
#include <thread>
#include <utility>
#include <vector>

#include "kperc/error.hpp"
#include "src/base/control_group.hpp"
#include "src/base/threads.hpp"

#ifdef KPERC_HAS_MPI
#include <mpi.h>
#endif

namespace kperc {
namespace {

struct World {
  int rank = 0;
  int size = 1;
  MachineShare share;
  // How many peers have said that they left.
  int departed = 0;
};

// MPI is itself one to a process.
World world;

// `rivals` ranks may use this one's cores, and all on the machine may share one quota.
unsigned cores_among(int rivals, int local_ranks) {
  const cpu_set_t mine = allowed_cores();
  const unsigned cores = CPU_COUNT(&mine) / std::max(rivals, 1);
  const unsigned quota = cores_of_control_group().value_or(~0U) / local_ranks;
  return std::max(std::min({cores, quota, default_threads()}), 1U);
}

// The first tries are quick, since an answer is often on its way.
template <typename Done>
void sleep_until(Done done) {
  for (std::chrono::microseconds pause{10}; !done(); pause = std::min(2 * pause, kPollInterval)) {
    std::this_thread::sleep_for(pause);
  }
}

}  // namespace

int transport_rank() { return world.rank; }

int transport_size() { return world.size; }

void work_alone(int local_rank, int local_ranks) {
  const cpu_set_t mine = allowed_cores();
  const bool unbound = CPU_COUNT(&mine) >= static_cast<int>(std::thread::hardware_concurrency());
  world.share = {local_rank, local_ranks, cores_among(unbound ? local_ranks : 1, local_ranks)};
}

MachineShare machine_share() { return world.share; }

std::string receive_from(int rank) {
  std::string received;
  sleep_until([&] {
    std::optional<std::string> bytes = try_receive_from(rank);
    if (bytes) received = std::move(*bytes);
    return bytes.has_value();
  });
  return received;
}

#ifdef KPERC_HAS_MPI

// No call's status is checked, because MPI's default handler ends the job with the cause.
namespace {

constexpr int kMessageTag = 0;
constexpr int kGoodbyeTag = 1;

// A launcher may bind a rank to cores of its own, to a socket that it shares, or to nothing.
MachineShare find_machine_share() {
  MachineShare share;
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_rank(machine, &share.local_rank);
  MPI_Comm_size(machine, &share.local_ranks);
  const cpu_set_t mine = allowed_cores();
  std::vector<cpu_set_t> all(share.local_ranks);
  MPI_Allgather(&mine, sizeof mine, MPI_BYTE, all.data(), sizeof mine, MPI_BYTE, machine);
  MPI_Comm_free(&machine);
  int rivals = 0;
  for (cpu_set_t& cores : all) {
    CPU_AND(&cores, &cores, &mine);
    rivals += CPU_COUNT(&cores) > 0 ? 1 : 0;
  }
  share.cores = cores_among(rivals, share.local_ranks);
  return share;
}

void send_tagged(int rank, int tag, std::string_view bytes) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, tag, MPI_COMM_WORLD,
            &request);
  sleep_until([&] {
    int sent = 0;
    MPI_Test(&request, &sent, MPI_STATUS_IGNORE);
    return sent != 0;
  });
}

std::optional<std::string> take_message(int rank) {
  int arrived = 0;
  MPI_Status status;
  MPI_Iprobe(rank == kAnyRank ? MPI_ANY_SOURCE : rank, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived,
             &status);
  if (arrived == 0) return std::nullopt;
  int length = 0;
  MPI_Get_count(&status, MPI_BYTE, &length);
  std::string bytes(length, '\0');
  MPI_Recv(bytes.data(), length, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  if (status.MPI_TAG == kGoodbyeTag) ++world.departed;
  return bytes;
}

}  // namespace

bool has_transport() { return true; }

void start_transport() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &world.size);
  if (world.size == 1) {
    MPI_Finalize();
    return;
  }
  world.share = find_machine_share();
}

void stop_transport() {
  const int peers = world.rank == 0 ? world.size - 1 : 1;
  for (int peer = 0; peer < peers; ++peer) {
    send_tagged(world.rank == 0 ? peer + 1 : 0, kGoodbyeTag, {});
  }
  // Whatever else arrives is dropped, so that no sender waits for ever.
  sleep_until([&] {
    while (take_message(kAnyRank)) {
    }
    return world.departed == peers;
  });
  MPI_Finalize();
  world = {};
}

void abort_transport(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

void send_to_rank(int rank, std::string_view bytes) { send_tagged(rank, kMessageTag, bytes); }

std::optional<std::string> try_receive_from(int rank) {
  std::optional<std::string> bytes = world.departed == 0 ? take_message(rank) : std::nullopt;
  if (world.departed > 0) throw Interrupted();
  return bytes;
}

#else

bool has_transport() { return false; }

void start_transport() {}

// With one rank there is nobody to talk to.
void stop_transport() {}

void abort_transport(int status) { std::_Exit(status); }

void send_to_rank(int /*rank*/, std::string_view /*bytes*/) {}

std::optional<std::string> try_receive_from(int /*rank*/) { return std::nullopt; }

#endif

}  // namespace kperc
