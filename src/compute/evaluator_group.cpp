#include "src/compute/evaluator_group.hpp"

#include <algorithm>
#include <future>
#include <utility>
#include <vector>

#include "src/base/threads.hpp"

namespace kperc {
namespace {

RankSetup setup_of_member(RankSetup setup, unsigned member, unsigned members) {
  if (members == 1) return setup;
  BackendOptions& options = setup.backend.options;
  options.threads = std::max(threads_of(options) / members, 1U);
  options.device = setup.backend.devices[member];
  return setup;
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

std::uint32_t EvaluatorGroup::compute(const Order& order, const Evaluator::Delivery& deliver) {
  const auto gpus = static_cast<unsigned>(setup_.backend.devices.size());
  if (gpus > 1) return gpus * share(cut_for_gpus(order, gpus), gpus, deliver);
  return share(order, 1, deliver);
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
        evaluator.emplace(task_, setup_of_member(setup_, member, members), size_, stop_);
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
