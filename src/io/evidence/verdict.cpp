#include "src/io/evidence/verdict.hpp"

#include <fmt/format.h>

namespace kperc {

void Candidate::weigh(bool clue_holds, int points, std::string_view reason) {
  if (!clue_holds) return;
  score += points;
  if (!reason.empty()) reasons.append(reasons.empty() ? "" : " and ").append(reason);
}

std::size_t accepted_index(const std::vector<Candidate>& candidates, TextInput& input,
                           std::uint64_t line, std::string_view doubt) {
  // Among equals the customary one is named last, since the others have evidence.
  std::vector<const Candidate*> ranked;
  for (std::size_t i = 1; i <= candidates.size(); ++i)
    ranked.push_back(&candidates[i % candidates.size()]);
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const Candidate* a, const Candidate* b) { return a->score > b->score; });
  std::size_t close = 1;
  while (close < ranked.size() && ranked[0]->score - ranked[close]->score < kClearLead) ++close;

  const auto with_reasons = [](const Candidate& candidate) {
    return candidate.reading + (candidate.reasons.empty() ? "" : " (" + candidate.reasons + ")");
  };
  if (close == 1) {
    for (const Candidate* candidate : ranked) {
      if (candidate->score <= 0) break;
      input.log().weighed.push_back(fmt::format("{} with {} points: {}",
                                                candidate == ranked[0] ? "accepted" : "rejected",
                                                candidate->score, with_reasons(*candidate)));
    }
    return static_cast<std::size_t>(ranked[0] - candidates.data());
  }
  constexpr std::size_t kMostNamed = 4;
  ranked.resize(close);
  std::stable_partition(ranked.begin(), ranked.end(),
                        [&](const Candidate* candidate) { return candidate != candidates.data(); });
  if (close > kMostNamed) ranked.erase(ranked.begin() + kMostNamed - 1, ranked.end() - 1);
  std::string message = std::string(doubt) + "; choose a reading, such as";
  for (const Candidate* candidate : ranked) {
    message += fmt::format("{} {} for {}", candidate == ranked[0] ? "" : ", or", candidate->remedy,
                           with_reasons(*candidate));
  }
  input.fail_at(line, message);
}

}  // namespace kperc
