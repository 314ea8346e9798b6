// How every doubt about a file is settled. Each candidate reading collects points for the clues
// that speak for it, and `accept` takes the best only if it leads every other clearly.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/stream/text_input.hpp"

namespace kperc {

inline constexpr int kClearLead = 3;
// The reading that nothing has to speak for, such as the first two columns of an edge list.
inline constexpr int kCustomary = 6;
// Against that reading, a hint alone changes nothing, a doubt stops the run, and a proof wins.
inline constexpr int kHint = kCustomary - kClearLead;
inline constexpr int kDoubt = kCustomary;
inline constexpr int kProof = kCustomary + kClearLead;
// The file names its own format.
inline constexpr int kSignature = 40;

struct Candidate {
  // Completes "read it as": "an adjacency matrix".
  std::string reading;
  // What makes kperc take it: "--graph-format matrix".
  std::string remedy;
  int score = 0;
  std::string reasons;

  void weigh(bool clue_holds, int points, std::string_view reason);
};

// A candidate with what a reader needs to follow it.
template <typename Choice>
struct Scored : Candidate {
  Choice choice{};
};

// The earliest of those with the highest score. For choices that later steps check.
template <typename Choice>
const Scored<Choice>& best_of(const std::vector<Scored<Choice>>& candidates) {
  return *std::max_element(
      candidates.begin(), candidates.end(),
      [](const Candidate& a, const Candidate& b) { return a.score < b.score; });
}

// The one rule. Without a clear leader it fails at `line` with the `doubt`, and names each close
// candidate with its remedy. The customary candidate, if there is one, comes first.
std::size_t accepted_index(const std::vector<Candidate>& candidates, TextInput& input,
                           std::uint64_t line, std::string_view doubt);

template <typename Choice>
Choice accept(const std::vector<Scored<Choice>>& candidates, TextInput& input, std::uint64_t line,
              std::string_view doubt) {
  return candidates[accepted_index({candidates.begin(), candidates.end()}, input, line, doubt)]
      .choice;
}

}  // namespace kperc
