// Cuts a table along the parameters that were swept, and names the pieces.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

using Columns = std::vector<std::string>;

// Zero if the table has no such column.
std::size_t distinct_values(const Table& table, const std::string& column);

// The table's parameters that have several values. One that merely follows another, as a scale-free
// graph's c follows its size, is not among them.
Columns swept_columns(const Table& table);

// Removes and returns the numeric column with the most values, or `fallback` if there is none.
std::string take_axis(Columns& swept, const Table& table, const std::string& fallback);

// A table for each combination of values, in order of first appearance.
std::vector<Table> split_by(const Table& table, const Columns& keys);

// The rows that agree with the first row of `example` in those of `keys` that both tables have.
Table rows_like(const Table& table, const Table& example, const Columns& keys);

// The first row's values, such as "K = 3, q = 0.1". A file gets the shortest name that tells it
// from the others in `whole`.
PlotText key_text(const Table& table, const Columns& keys, const Table& whole = {});

// The network, and the parameters that are the same in every row, but for `hidden`.
PlotText setting_text(const Settings& settings, const Table& table, const Columns& hidden);

PlotAxis axis_for(const std::string& column);

// Sorted by x.
std::vector<PlotPoint> points_of(const Table& table, const std::string& x, const std::string& y,
                                 const std::string& error = "");

// From a table of `theory_jumps`, for a size such as "ng".
std::vector<Jump> jumps_in(const Table& table, const std::string& axis, const std::string& size);

// How many points to solve for on each line, in a table of `rows` that has `given` on each.
std::size_t smooth_count(std::size_t given, std::size_t rows);

std::vector<double> evenly_spaced(double low, double high, std::size_t count);

}  // namespace kperc
