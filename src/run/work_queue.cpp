#include "src/run/work_queue.hpp"

#include <algorithm>
#include <utility>

namespace kperc {
namespace {

constexpr std::size_t kMostBlocksInOrder = 1 << 16;

std::uint64_t whole_steps(std::uint64_t length, std::uint64_t step) {
  return (length + step - 1) / step;
}

}  // namespace

WorkQueue::WorkQueue(std::vector<Block> blocks, int ranks)
    : blocks_(std::move(blocks)), ranks_(ranks) {
  for (const Block& block : blocks_) left_ += block.realizations();
  even_share_ = whole_steps(left_, ranks_);
  if (even_share_ > kWordLanes) even_share_ = whole_steps(even_share_, kWordLanes) * kWordLanes;
}

std::vector<Block> WorkQueue::take(std::uint32_t batch) {
  // Part of a batch is better than an idle rank.
  const std::uint64_t grain = std::min<std::uint64_t>(batch, even_share_);
  std::uint64_t wanted = ranks_ == 1 ? left_ : whole_steps(left_, 2 * ranks_);
  std::vector<Block> portion;
  while (wanted > 0 && !empty() && portion.size() < kMostBlocksInOrder) {
    Block& rest = blocks_[next_];
    Block& taken = portion.emplace_back(rest);
    taken.end = std::min(rest.end, rest.first + whole_steps(wanted, grain) * grain);
    rest.first = taken.end;
    if (rest.first == rest.end) ++next_;
    wanted -= std::min(wanted, taken.realizations());
    left_ -= taken.realizations();
  }
  return portion;
}

}  // namespace kperc
