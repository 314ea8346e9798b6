// Hands out work to ranks as they fall idle: large portions first, to keep orders few, and small
// ones last, so that fast and slow ranks finish together. No choice here changes a result.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "src/tally/totals.hpp"

namespace kperc {

class WorkQueue {
 public:
  WorkQueue(std::vector<Block> blocks, int ranks);

  [[nodiscard]] bool empty() const { return next_ == blocks_.size(); }

  // The next portion, for a rank whose backend works best on multiples of `batch` realizations.
  std::vector<Block> take(std::uint32_t batch);

 private:
  std::vector<Block> blocks_;
  std::size_t next_ = 0;
  std::uint64_t ranks_;
  // Both count realizations.
  std::uint64_t left_ = 0;
  std::uint64_t even_share_ = 0;
};

}  // namespace kperc
