#include "src/io/evidence/column_profile.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "src/io/label_tables.hpp"
#include "src/io/numbers.hpp"

namespace kperc {
namespace {

constexpr std::size_t kKeptValues = 4096;

void add_integer(ColumnProfile& column, std::int64_t value) {
  if (column.integers++ > 0) {
    column.falls += value < column.last ? 1 : 0;
    if (column.step != 1) {
      const auto [low, high] = std::minmax(value, column.last);
      column.step =
          std::gcd(column.step, static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low));
    }
  }
  column.last = value;
  column.least = std::min(column.least, value);
  column.greatest = std::max(column.greatest, value);
}

void count_value(ColumnProfile& column, std::uint64_t hash) {
  if (std::countl_zero(hash) < column.level) return;
  ++column.counts[hash];
  if (column.counts.size() <= kKeptValues) return;
  ++column.level;
  std::erase_if(column.counts,
                [&](const auto& entry) { return std::countl_zero(entry.first) < column.level; });
}

// Returns the cell's hash.
std::uint64_t add_cell(ColumnProfile& column, std::string_view field) {
  ++column.cells;
  std::int64_t value = 0;
  std::string_view rest = field;
  bool integer = take_plain_integer(rest, value) && rest.empty();
  if (!integer && (is_digit(field[0]) || field[0] == '-')) {
    const auto whole = integer_from_float(field);
    integer = whole.has_value();
    value = whole.value_or(0);
    column.measures += !integer && is_measure(field) ? 1 : 0;
  }
  if (integer) add_integer(column, value);
  // The offset keeps node 0 from being in every sample.
  const std::uint64_t hash = integer ? scramble_bits(static_cast<std::uint64_t>(value) + 0x5bd1e995)
                                     : std::hash<std::string_view>()(field);
  count_value(column, hash);
  return hash;
}

}  // namespace

bool is_measure(std::string_view field) {
  if (field.empty() || is_integer_text(field) || integer_from_float(field)) return false;
  if (is_number(field)) return field.find_first_of(".,") != field.npos;
  const auto count = [&](char c) { return std::ranges::count(field, c); };
  return is_digit(field[0]) && field.find_first_not_of("0123456789-/:.+ TZ") == field.npos &&
         (count('-') >= 2 || count('/') == 2 || count('.') == 2 || count(':') >= 1);
}

double ColumnProfile::distinct() const {
  return std::ldexp(static_cast<double>(counts.size()), level);
}

double ColumnProfile::repeats() const {
  double repeats = 0;
  for (const auto& [hash, count] : counts) repeats += static_cast<double>(count - 1);
  return std::ldexp(repeats, level);
}

TableProfile::TableProfile(const std::vector<std::size_t>& columns) {
  for (const std::size_t column : columns) {
    if (columns_.size() < kMostColumns) columns_.push_back({column});
  }
}

void TableProfile::add_row(std::span<const std::string_view> fields) {
  ++rows_;
  std::array<std::uint64_t, kMostColumns> hashes{};
  for (std::size_t b = 0; b < columns_.size() && columns_[b].column < fields.size(); ++b) {
    const std::string_view field = fields[columns_[b].column];
    hashes[b] = field.empty() ? b : add_cell(columns_[b], field);
    for (std::size_t a = 0; a < b; ++a) {
      pairs_[a][b].loops += hashes[a] == hashes[b] ? 1 : 0;
      pairs_[a][b].rises += columns_[a].last < columns_[b].last ? 1 : 0;
    }
  }
  if (columns_.size() < 2) return;
  const auto gap =
      static_cast<std::uint64_t>(columns_[0].last) - static_cast<std::uint64_t>(columns_[1].last);
  first_steps_ += gap == 1 || gap + 1 == 0 ? 1 : 0;
  count_value(first_pairs_, scramble_bits(hashes[0] + 3 * hashes[1]));
}

PairProfile TableProfile::pair(std::size_t a, std::size_t b) const {
  const int level = std::max(columns_[a].level, columns_[b].level);
  const double scale = std::ldexp(1.0, level);
  PairProfile pair = pairs_[a][b];
  for (const auto& [hash, count] : columns_[a].counts) {
    if (std::countl_zero(hash) < level) continue;
    const auto other = columns_[b].counts.find(hash);
    if (other == columns_[b].counts.end()) {
      pair.together += scale;
    } else {
      pair.shared += scale;
      pair.loops_by_chance += scale * static_cast<double>(count) *
                              static_cast<double>(other->second) / static_cast<double>(rows_);
    }
  }
  for (const auto& entry : columns_[b].counts)
    pair.together += std::countl_zero(entry.first) < level ? 0 : scale;
  return pair;
}

}  // namespace kperc
