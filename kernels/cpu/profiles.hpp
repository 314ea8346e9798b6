#pragma once

#include <span>

#include "kernels/staged.hpp"

namespace kperc::cpu {

inline void add_profile(Profile& total, const Profile& part, double time_scale = 1) {
  total.sample_seconds += time_scale * part.sample_seconds;
  total.prune_seconds += time_scale * part.prune_seconds;
  total.label_seconds += time_scale * part.label_seconds;
  total.count_seconds += time_scale * part.count_seconds;
  total.rounds += part.rounds;
  total.links_visited += part.links_visited;
}

// The threads ran at once, so their stage times only divide up the `seconds` that really passed.
inline void add_overlapping(Profile& total, std::span<const Profile> threads, double seconds) {
  Profile sum;
  for (const Profile& thread : threads) add_profile(sum, thread);
  const double busy =
      sum.sample_seconds + sum.prune_seconds + sum.label_seconds + sum.count_seconds;
  add_profile(total, sum, busy > seconds ? seconds / busy : 1);
}

}  // namespace kperc::cpu
