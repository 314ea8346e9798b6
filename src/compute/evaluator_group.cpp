#include "src/compute/evaluator_group.hpp"

#include <algorithm>
#include <future>
#include <utility>
#include <vector>

#include "src/base/threads.hpp"

namespace kperc {
namespace {

// With this many realizations for each thread, one graph keeps them all busy in whole batches.
constexpr std::uint64_t kAmpleRealizations = 1024;
constexpr std::uint64_t kMostMembers = 256;

Method method_of_member(Method method, unsigned member, unsigned members) {
  if (members == 1) return method;
  BackendOptions& options = method.backend.options;
  options.threads = std::max(threads_of(options) / members, 1U);
  if (method.backend.kind == BackendKind::kCuda) {
    options.device = method.backend.devices[member];
    return method;
  }
  options.max_memory /= members;
  method.generates_ahead = false;
  return method;
}

// Cuts the blocks, at whole words, until each GPU can have one; or several if they stay large, so
// that a faster GPU takes more.
Order cut_for_gpus(Order order, std::uint64_t gpus) {
  constexpr std::uint64_t kPiecesEach = 4;
  constexpr std::uint64_t kLargePiece = 8192;
  std::uint64_t realizations = 0;
  for (const Block& block : order.blocks) realizations += block.realizations();
  const std::uint64_t even = (realizations + gpus - 1) / gpus;
  const std::uint64_t piece =
      (std::max(even / kPiecesEach, std::min(even, kLargePiece)) + kWordLanes - 1) / kWordLanes *
      kWordLanes;
  for (Block rest : std::exchange(order.blocks, {})) {
    for (; rest.first < rest.end; rest.first = order.blocks.back().end) {
      order.blocks.emplace_back(rest).end = std::min(rest.end, rest.first + piece);
    }
  }
  return order;
}

}  // namespace

unsigned instances_at_once(const Plan& plan, const Method& method, const Order& order) {
  const BackendOptions& options = method.backend.options;
  const unsigned threads = threads_of(options);
  // --verify counts its realizations along one sequence of instances.
  if (method.backend.kind != BackendKind::kCpu || method.verify.value_or(0) > 0) return 1;
  std::uint64_t realizations = 0;
  for (const Block& block : order.blocks) realizations += block.realizations();
  const std::uint64_t instances = order.blocks.back().instance - order.blocks.front().instance + 1;
  if (realizations / instances >= kAmpleRealizations * threads) return 1;
  // With two instances or more for each member, an odd one at the end costs little.
  const auto wanted =
      std::min<std::uint64_t>({threads, instances / 2, order.blocks.size(), kMostMembers});
  if (wanted <= 1) return 1;
  return std::clamp<std::uint64_t>(instances_that_fit(options, plan.sizes[order.blocks[0].size]), 1,
                                   wanted);
}

std::uint32_t EvaluatorGroup::compute(const Order& order, const Evaluator::Delivery& deliver) {
  const auto gpus = static_cast<unsigned>(method_.backend.devices.size());
  if (gpus > 1) return gpus * share(cut_for_gpus(order, gpus), gpus, deliver);
  return share(order, instances_at_once(task_.plan, method_, order), deliver);
}

std::uint32_t EvaluatorGroup::share(const Order& order, unsigned members,
                                    const Evaluator::Delivery& deliver) {
  const std::span<const Block> blocks = order.blocks;
  if (members != members_.size() || blocks.front().size != size_) {
    members_.clear();
    members_.resize(members);
    size_ = blocks.front().size;
  }
  std::atomic<std::size_t> next = 0;
  const auto serve = [&](unsigned member) {
    std::optional<Evaluator>& evaluator = members_[member];
    try {
      if (!evaluator)
        evaluator.emplace(task_, method_of_member(method_, member, members), size_, stop_);
      evaluator->compute(order, next, members, deliver);
    } catch (...) {
      next = blocks.size();
      throw;
    }
    return evaluator->batch();
  };
  std::vector<std::future<std::uint32_t>> others;
  for (unsigned member = 1; member < members; ++member) {
    others.push_back(in_background([&serve, member] { return serve(member); }));
  }
  const std::uint32_t batch = serve(0);
  for (std::future<std::uint32_t>& other : others) other.get();
  return batch;
}

}  // namespace kperc
