#include "src/compute/tallying.hpp"

#include <algorithm>

namespace kperc {

void Tallier::take(const Answer& answer, std::uint32_t point, std::size_t slot, std::size_t slots,
                   Report& report) {
  const std::size_t realizations = answer.job.realizations;
  const std::size_t row = answer.instance * slots + slot;
  const unsigned words = report.samples.empty() ? 0 : plan_.sample_values();
  values_.resize(realizations);
  Moments* moments = &report.moments[row * plan_.tallies.size()];
  std::size_t next_word = row * realizations * words;
  for (const Tally* tally : plan_.tallies) {
    tally->read(answer, values_);
    for (unsigned word = 0; words > 0 && word < tally->words; ++word, ++next_word) {
      for (std::size_t at = 0; at < realizations; ++at)
        report.samples[next_word + at * words] =
            static_cast<std::uint32_t>(values_[at] >> 32 * word);
    }
    if (tally == &kGiantTally) {
      const auto [least, most] = std::ranges::minmax(values_);
      report.giants[slot].add(
          {static_cast<std::uint32_t>(least), static_cast<std::uint32_t>(most)});
    }
    if (plan_.has(tally->given)) {
      counted_.resize(realizations);
      tally->given->read(answer, counted_);
      for (std::size_t at = 0; at < realizations; ++at) values_[at] *= counted_[at];
    }
    Moments sums;
    for (const std::int64_t value : values_) sums.add(value);
    *moments++ = tally->squared ? Moments{sums.squares} : sums;
  }
  for (std::size_t counter = 0; counter < plan_.counters.size(); ++counter) {
    CountSink sink{report.counts,
                   {.point = point,
                    .counter = static_cast<std::uint16_t>(counter),
                    .instance = report.block.instance + answer.instance}};
    plan_.counters[counter]->count(answer, sink);
  }
}

}  // namespace kperc
