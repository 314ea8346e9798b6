#include "src/run/rank_workers.hpp"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/transport.hpp"
#include "src/store/checkpoint.hpp"

namespace kperc {
namespace {

// With one rank, only a request to stop and the clock need looking at.
constexpr std::chrono::milliseconds kLonePatience{10};

}  // namespace

void agree_on_job(const Plan& plan, const Shard& shard, std::uint64_t cap) {
  if (transport_size() == 1) return;
  const std::string job = encode_checkpoint({plan, shard, {cap}}, {});
  if (transport_rank() != 0) return send_to_rank(0, job);
  for (int rank = 1; rank < transport_size(); ++rank) {
    if (receive_from(rank) == job) continue;
    throw Error(
        fmt::format("rank {} has a different job from rank 0: every rank needs the same "
                    "options, and the same contents in every input file",
                    rank));
  }
}

void note_backends(const BackendChoice& backend, const Observer& observer) {
  if (transport_size() == 1) return;
  const std::string place = backend.kind == BackendKind::kCuda
                                ? fmt::format("cuda device {}", backend.options.device)
                                : std::string(backend_name(backend.kind));
  if (transport_rank() != 0) return send_to_rank(0, place);
  std::map<std::string, int> ranks_on{{place, 1}};
  for (int rank = 1; rank < transport_size(); ++rank) ++ranks_on[receive_from(rank)];
  std::string line = fmt::format("{} MPI ranks share the work", transport_size());
  for (const auto& [where, ranks] : ranks_on) line += fmt::format(", {} on {}", ranks, where);
  note(observer, line);
}

void RankWorkers::give(int rank, Order order) {
  if (rank == 0) {
    own_.give(std::move(order));
  } else {
    send_to_rank(rank, pack(order));
  }
}

std::optional<Report> RankWorkers::next_report() {
  std::optional<Report> report;
  if (transport_size() == 1) {
    report = own_.next_report(kLonePatience);
  } else {
    // They take turns to go first, so that neither can starve the other.
    own_turn_ = !own_turn_;
    if (own_turn_) report = own_.next_report({});
    if (!report) {
      const std::optional<std::string> bytes = try_receive_from(kAnyRank);
      report = bytes ? unpack_report(*bytes) : own_.next_report(kPollInterval);
    }
  }
  if (!report || report->kind != Report::Kind::kFailed) return report;
  if (report->rank == 0) own_.rethrow_failure();
  throw Error(fmt::format("rank {}: {}", report->rank, report->failure));
}

Order follow_orders(Worker& worker, const Observer& observer) {
  for (;;) {
    if (stop_requested(observer)) worker.give({Order::Kind::kStop});
    if (const std::optional<std::string> bytes = try_receive_from(0)) {
      Order order = unpack_order(*bytes);
      if (order.kind == Order::Kind::kLeave) return order;
      worker.give(std::move(order));
    }
    if (std::optional<Report> report = worker.next_report(kPollInterval)) {
      report->rank = transport_rank();
      send_to_rank(0, pack(*report));
    }
  }
}

}  // namespace kperc
