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

// The table's columns for which several values were given. A column that merely follows another, as
// a scale-free graph's c follows its size, is not among them.
Columns swept_columns(const Settings& settings, const Table& table);

// Removes and returns the numeric column with the most values, or `fallback` if there is none.
std::string take_axis(Columns& swept, const Table& table, const std::string& fallback);

// Removes and returns the columns that get a panel for each value, if colours alone would not do.
Columns take_panel_key(Columns& swept, const Table& table);

// If the panel has series for too many `parts` of one numeric key, a colour scale replaces their
// entries in the legend. Each such series' comment ends with its `key_text`.
void use_colour_scale(Panel& panel, const std::vector<Table>& parts, const Columns& keys);

// A table for each combination of values, in order of first appearance.
std::vector<Table> split_by(const Table& table, const Columns& keys);

// The rows that agree with the first row of `example` in those of `keys` that both tables have.
Table rows_like(const Table& table, const Table& example, const Columns& keys);

// Markup for the first row's values, such as "K = 3, q = 0.1".
std::string key_text(const Table& table, const Columns& keys);

// Markup for the network and for the parameters that are the same in every row, but for `hidden`.
std::string setting_text(const Settings& settings, const Table& table, const Columns& hidden);

// The parts that are not empty, with commas between them.
std::string comma_joined(const std::vector<std::string>& parts);

PlotAxis axis_for(const std::string& column);

// Sorted by x.
std::vector<PlotPoint> points_of(const Table& table, const std::string& x, const std::string& y,
                                 const std::string& error = "");

// From a table of `theory_jumps`, for the size "n" or "ng".
std::vector<Jump> jumps_in(const Table& table, const std::string& axis, const std::string& size);

// How many points to solve for on each line, in a table of `rows` that has `given` on each.
std::size_t smooth_count(std::size_t given, std::size_t rows);

std::vector<double> evenly_spaced(double low, double high, std::size_t count);

}  // namespace kperc
