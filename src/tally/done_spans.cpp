#include "src/tally/done_spans.hpp"

#include <algorithm>
#include <utility>

namespace kperc {

void mark_done(DoneSpans& spans, const Span& span) {
  DoneSpans result;
  const auto append = [&result](const Span& next) {
    if (next.first >= next.end) return;
    if (!result.empty() && result.back().end == next.first && result.back().points == next.points) {
      result.back().end = next.end;
    } else {
      result.push_back(next);
    }
  };
  for (const Span& old : spans) append({old.first, std::min(old.end, span.first), old.points});
  append(span);
  for (const Span& old : spans) append({std::max(old.first, span.end), old.end, old.points});
  spans = std::move(result);
}

std::uint64_t count_done(const DoneSpans& spans, std::uint32_t point, std::uint64_t limit) {
  std::uint64_t count = 0;
  for (const Span& span : spans) {
    if (point < span.points && span.first < limit) count += std::min(span.end, limit) - span.first;
  }
  return count;
}

std::vector<Span> find_gaps(const DoneSpans& spans, const Span& wanted) {
  std::vector<Span> gaps;
  std::uint64_t next = wanted.first;
  const auto advance = [&](std::uint64_t end, std::uint32_t points) {
    end = std::min(end, wanted.end);
    if (end <= next) return;
    if (points < wanted.points) gaps.push_back({next, end, points});
    next = end;
  };
  for (const Span& span : spans) {
    advance(span.first, 0);
    advance(span.end, span.points);
  }
  advance(wanted.end, 0);
  return gaps;
}

}  // namespace kperc
