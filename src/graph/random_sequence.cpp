#include "src/graph/random_sequence.hpp"

#include <algorithm>

#include "kernels/cpu/simd/pairs.hpp"
#include "kperc/error.hpp"

namespace kperc {

void RandomSequence::refill() {
  if (stop_ != nullptr && stop_->load(std::memory_order_relaxed)) throw Interrupted();
  if (index_ - draws_.first_index >= kCertain / 2) draws_ = {stream_, purpose_, index_, 1};
  cpu::draw_sequence(draws_, static_cast<std::uint32_t>(index_ - draws_.first_index), words_);
  index_ += words_.size() / kBlockPlanes;
  used_ = 0;
}

// Rejections are rare, so the words at hand are first tried all at once.
void RandomSequence::fill_below(std::uint32_t bound, std::span<Link> pairs) {
  while (!pairs.empty()) {
    if (used_ == words_.size()) refill();
    const std::size_t count = std::min(pairs.size(), (words_.size() - used_) / 2);
    const auto filled = pairs.first(std::max<std::size_t>(count, 1));
    if (count > 0 && cpu::scale_to_pairs(&words_[used_], bound, filled)) {
      used_ += 2 * count;
    } else {
      for (Link& pair : filled) pair = {below(bound), below(bound)};
    }
    pairs = pairs.subspan(filled.size());
  }
}

}  // namespace kperc
