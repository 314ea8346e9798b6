#include "src/options/suggest.hpp"

#include <algorithm>

#include "src/io/text.hpp"

namespace kperc {
namespace {

std::string bare_word(std::string_view name) {
  return lower_case(name.substr(std::min(name.find_first_not_of('-'), name.size())));
}

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector edits(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        edits[i][j] = i + j;
        continue;
      }
      edits[i][j] = std::min({edits[i - 1][j] + 1, edits[i][j - 1] + 1,
                              edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        edits[i][j] = std::min(edits[i][j], edits[i - 2][j - 2] + 1);
      }
    }
  }
  return edits[a.size()][b.size()];
}

}  // namespace

std::string suggestion(std::string_view typed, const std::vector<std::string>& names) {
  const std::string word = bare_word(typed);
  const std::size_t tolerance = std::min<std::size_t>((word.size() + 1) / 3, 3);
  std::size_t best = tolerance + 1;
  std::string text;
  for (const std::string& name : names) {
    const std::string candidate = bare_word(name);
    std::size_t distance = edit_distance(word, candidate);
    const bool abbreviates = word.size() >= 3 && candidate.find(word) != std::string::npos;
    if (abbreviates) distance = std::min(distance, tolerance);
    if (distance < best) {
      best = distance;
      text = "; did you mean '" + name + "'?";
    }
  }
  return text;
}

std::string one_of(const std::vector<std::string>& names) {
  std::string text;
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (index > 0) text += index + 1 < names.size() ? ", " : " or ";
    text += names[index];
  }
  return text;
}

}  // namespace kperc
