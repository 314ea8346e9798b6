#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace kperc {

// What `info --explain` shows of the way in which a file was read.
struct ReadingLog {
  struct Skipped {
    // A string literal, such as "comment".
    std::string_view kind;
    std::uint64_t count = 0;
    std::vector<std::uint64_t> first_lines;
  };

  void skip(std::string_view kind, std::uint64_t line) {
    auto found = std::find_if(skipped.begin(), skipped.end(),
                              [&](const Skipped& other) { return other.kind == kind; });
    if (found == skipped.end()) found = skipped.insert(found, {kind});
    if (++found->count <= 5) found->first_lines.push_back(line);
  }

  std::vector<Skipped> skipped;
  // Each reading that had evidence, with its score.
  std::vector<std::string> weighed;
};

}  // namespace kperc
