// What some columns of a table hold from its first row to its last, in bounded memory.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace kperc {

struct ColumnProfile {
  // In the table, from 0.
  std::size_t column = 0;
  std::uint64_t cells = 0;
  std::uint64_t integers = 0;
  // Fractions, dates and times of day.
  std::uint64_t measures = 0;

  // Of the integers: how often one is below the one before, and a divisor of all differences.
  std::uint64_t falls = 0;
  std::uint64_t step = 0;
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  std::int64_t greatest = std::numeric_limits<std::int64_t>::min();
  std::int64_t last = 0;

  // How often each value comes, for those whose hash starts with `level` zero bits. Every column
  // keeps the same values, so that their overlap can be measured.
  std::unordered_map<std::uint64_t, std::uint64_t> counts;
  int level = 0;

  [[nodiscard]] bool holds_integers() const { return 2 * integers > cells; }
  [[nodiscard]] bool holds_measures() const { return 4 * measures > cells; }
  [[nodiscard]] bool holds_text() const { return !holds_integers() && !holds_measures(); }
  [[nodiscard]] double distinct() const;
  [[nodiscard]] double repeats() const;
};

// How two columns go together. Counts are estimates once a column has thousands of values.
struct PairProfile {
  double shared = 0;
  double together = 0;
  // The rows in which both are equal, and how many such rows unrelated columns would have.
  double loops = 0;
  double loops_by_chance = 0;
  // The rows in which the second holds the greater integer.
  double rises = 0;

  [[nodiscard]] double overlap() const { return together > 0 ? shared / together : 0; }
};

class TableProfile {
 public:
  static constexpr std::size_t kMostColumns = 12;

  TableProfile() = default;
  // In rising order.
  explicit TableProfile(const std::vector<std::size_t>& columns);

  void add_row(std::span<const std::string_view> fields);

  [[nodiscard]] std::uint64_t rows() const { return rows_; }
  [[nodiscard]] const std::vector<ColumnProfile>& columns() const { return columns_; }
  // By their places in `columns`, with a < b.
  [[nodiscard]] PairProfile pair(std::size_t a, std::size_t b) const;
  // Of the first two columns: the rows that repeat an earlier pair, and whether most differ by one.
  [[nodiscard]] double repeated_pairs() const { return first_pairs_.repeats(); }
  [[nodiscard]] bool spells_a_path() const { return 2 * first_steps_ > rows_; }

 private:
  std::vector<ColumnProfile> columns_;
  std::array<std::array<PairProfile, kMostColumns>, kMostColumns> pairs_{};
  ColumnProfile first_pairs_;
  std::uint64_t first_steps_ = 0;
  std::uint64_t rows_ = 0;
};

// A fraction, a date or a time of day.
bool is_measure(std::string_view field);

}  // namespace kperc
