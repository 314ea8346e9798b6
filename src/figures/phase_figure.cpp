#include "src/figures/phase_figure.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "src/plot/scale.hpp"
#include "src/plot/sweep.hpp"
#include "src/theory/axis.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

// The three boundaries, which run from B to D, from C to B and from B to A.
enum Boundary { kContinuousLine, kJumpFromZero, kJumpAfterBirth, kBoundaryCount };
using Boundaries = std::array<std::vector<PlotPoint>, kBoundaryCount>;

constexpr std::array kBoundaryStrokes{Stroke::kLine, Stroke::kDashed, Stroke::kDotted};
constexpr std::array kBoundaryNames{"continuous", "jump from zero", "later jump"};

Boundaries boundaries_of(const Table& table, const std::string& axis) {
  const std::vector<double> places = table.numbers(axis);
  const std::vector<double> at = table.numbers("at");
  const std::vector<double> giant_below = table.numbers("ng_below");
  const std::vector<double> giant_above = table.numbers("ng_above");
  Boundaries lines;
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const bool hybrid = table.rows[i][table.index_of("kind")] == Cell("hybrid");
    const Boundary kind = !hybrid                                        ? kContinuousLine
                          : std::min(giant_below[i], giant_above[i]) > 0 ? kJumpAfterBirth
                                                                         : kJumpFromZero;
    lines[kind].push_back({places[i], at[i]});
  }
  for (std::vector<PlotPoint>& line : lines) sort_by_x(line);
  return lines;
}

// A degree distribution with several peaks can jump twice at one q, and no single line does that.
bool is_single_valued(const std::vector<PlotPoint>& points) {
  const auto same_x = [](const PlotPoint& a, const PlotPoint& b) { return a.x == b.x; };
  return std::adjacent_find(points.begin(), points.end(), same_x) == points.end();
}

void add_boundaries(Panel& panel, Boundaries lines, std::size_t index, std::size_t count,
                    const PlotText& name) {
  if (count > 1) panel.series.push_back(numbered_series(index, Stroke::kLine, name));
  for (std::size_t kind = 0; kind < lines.size(); ++kind) {
    if (lines[kind].empty()) continue;
    const bool joined =
        lines[kind].size() > 1 && is_single_valued(lines[kind]) && !panel.x.whole_numbers;
    panel.series.push_back({.stroke = joined ? kBoundaryStrokes[kind] : Stroke::kMarkers,
                            .colour = count > 1 ? series_colour(index) : series_colour(kind),
                            .shape = kind,
                            .title = count > 1 ? "" : kBoundaryNames[kind],
                            .points = std::move(lines[kind]),
                            .comment = comma_joined({kBoundaryNames[kind], name})});
  }
}

// With several diagrams in a panel, colours name the diagrams, so the strokes need entries too.
void explain_strokes(Panel& panel) {
  for (const std::string_view name : kBoundaryNames) {
    const auto drawn =
        std::find_if(panel.series.begin(), panel.series.end(), [&](const Series& series) {
          return !series.points.empty() && series.comment.plain().starts_with(name);
        });
    if (drawn == panel.series.end()) continue;
    panel.series.push_back(
        {.stroke = drawn->stroke, .shape = drawn->shape, .title = std::string(name)});
  }
}

// Extends the lines to their exact ends, and marks those. Only a lone diagram has letters.
void add_end_points(Panel& panel, Boundaries& lines, const Table& critical, std::size_t index,
                    std::size_t count) {
  const bool lettered = count == 1;
  const auto visible = [&](const PlotPoint& point) {
    return point.x >= panel.x.low && point.x <= panel.x.high &&
           point.y >= panel.y.low.value_or(0) && point.y <= panel.y.high.value_or(INFINITY);
  };
  const PlotPoint junction{critical.numbers("q_t")[0], critical.numbers("at_t")[0]};
  const PlotPoint cusp{critical.numbers("q_c")[0], critical.numbers("at_c")[0]};
  Series marks{.stroke = Stroke::kHighlight, .comment = "end points"};
  if (!lettered) marks.colour = series_colour(index);
  const auto extend = [&](Boundary kind, const PlotPoint& end) {
    std::erase_if(lines[kind], [&](const PlotPoint& point) { return point.x == end.x; });
    lines[kind].push_back(end);
    sort_by_x(lines[kind]);
  };
  if (visible(junction)) {
    for (const Boundary kind : {kContinuousLine, kJumpFromZero, kJumpAfterBirth})
      extend(kind, junction);
    marks.points.push_back(junction);
    if (lettered) {
      const PlotPoint start = lines[kJumpFromZero].front();
      const PlotPoint end = lines[kContinuousLine].back();
      panel.labels.push_back({"B", junction.x, junction.y, -0.8, -0.7});
      if (start.x == 0 && visible(start)) panel.labels.push_back({"C", start.x, start.y, 1.5, 0.6});
      if (visible(end)) panel.labels.push_back({"D", end.x, end.y, -1.8, 1.4});
    }
  }
  if (visible(cusp)) {
    extend(kJumpAfterBirth, cusp);
    marks.points.push_back(cusp);
    if (lettered) panel.labels.push_back({"A", cusp.x, cusp.y, 1, 0.6});
  }
  panel.series.push_back(std::move(marks));
}

// The lowest and the highest transition near a value of q, and how many diagrams have there a
// transition out of P, and a jump.
struct Envelope {
  double low = INFINITY;
  double high = -INFINITY;
  std::size_t births = 0;
  std::size_t jumps = 0;
};

Envelope envelope_near(const std::vector<Boundaries>& diagrams, double q, double reach) {
  Envelope envelope;
  for (const Boundaries& lines : diagrams) {
    std::array<bool, kBoundaryCount> crosses{};
    for (std::size_t kind = 0; kind < lines.size(); ++kind) {
      for (const PlotPoint& point : lines[kind]) {
        if (std::abs(point.x - q) > reach) continue;
        crosses[kind] = lines[kind].front().x <= q && q <= lines[kind].back().x;
        envelope.low = std::min(envelope.low, point.y);
        envelope.high = std::max(envelope.high, point.y);
      }
    }
    // The continuous line falls with q. Past its end the reinforced nodes percolate by themselves.
    const bool past_birth = !lines[kContinuousLine].empty() && q > lines[kContinuousLine].back().x;
    if (past_birth) envelope.low = -INFINITY;
    if (past_birth || crosses[kContinuousLine] || crosses[kJumpFromZero]) ++envelope.births;
    if (crosses[kJumpAfterBirth] || crosses[kJumpFromZero]) ++envelope.jumps;
  }
  return envelope;
}

// Each phase is named in the middle of the free space that belongs to it in every diagram.
void label_phases(Panel& panel, const std::vector<Boundaries>& diagrams) {
  const Scale x = x_scale(panel);
  const Scale y = y_scale(panel);
  const double width = x.high - x.low;
  std::array<std::vector<PlotPoint>, 3> places;
  for (const double q : evenly_spaced(x.low + 0.05 * width, x.high - 0.05 * width, 43)) {
    const Envelope near = envelope_near(diagrams, q, 0.05 * width);
    const double room = 0.12 * (y.high - y.low);
    if (near.births < diagrams.size()) continue;
    if (near.low - y.low > room) places[0].push_back({q, (y.low + std::min(near.low, y.high)) / 2});
    if (y.high - near.high < room || (near.jumps > 0 && near.jumps < diagrams.size())) continue;
    places[near.jumps > 0 ? 1 : 2].push_back({q, (std::max(near.high, y.low) + y.high) / 2});
  }
  constexpr std::array kPhases{"P", "F1", "F2"};
  for (std::size_t phase = 0; phase < places.size(); ++phase) {
    if (places[phase].empty()) continue;
    const PlotPoint& middle = places[phase][places[phase].size() / 2];
    panel.labels.push_back({kPhases[phase], middle.x, middle.y});
  }
}

// Several values of q give the range; else it reaches well past every q_c.
void set_range_of_q(PlotAxis& axis, const Settings& settings, const Table& critical) {
  const std::vector<double> given = settings.critical ? std::vector<double>() : settings.grid.q;
  const auto [low, high] = std::minmax_element(given.begin(), given.end());
  if (low != given.end() && *low < *high) {
    axis.low = *low;
    axis.high = *high;
    return;
  }
  double top = 0;
  for (const double q_c : critical.numbers("q_c")) top = std::fmax(top, 1.6 * q_c);
  axis.low = 0;
  axis.high = top == 0 ? 1 : std::min(1.0, std::max(top, given.empty() ? 0 : 1.2 * given[0]));
}

// A range given for the scanned parameter becomes the axis, which then cuts the lines.
void move_bounds_to_axis(Settings& settings, const std::string& along, PlotAxis& axis) {
  if (along == "f") {
    const std::vector<double> f = TheoryAxis(along).given(settings);
    if (f.size() > 1 && !settings.critical)
      std::tie(axis.low, axis.high) = std::pair(f.front(), f.back());
    replace_f(settings.grid, std::vector{0.0});
    return;
  }
  const bool regular = along == "c" && !settings.network.rho.empty();
  std::vector<double>& bounds = along == "p" ? settings.grid.p
                                : regular    ? settings.network.rho
                                             : settings.network.c;
  const auto [low, high] = std::minmax_element(bounds.begin(), bounds.end());
  if (low != bounds.end() && *low < *high && !settings.critical &&
      (!regular || settings.network.degree > 0)) {
    const double unit = regular ? settings.network.degree : 1;
    axis.low = unit * *low;
    axis.high = unit * *high;
  }
  bounds.assign(along == "p" || is_thinned(settings.network) ? 1 : 0, 1.0);
}

// The transitions on a grid of q that closes in on each place where a line ends, however steeply.
Table trace_lines(Settings scan, double low, double high) {
  constexpr int kRefinements = 3;
  scan.grid.q = evenly_spaced(low, high, 201);
  Table table = phase_table(scan);
  std::map<double, std::ptrdiff_t> lines_at;
  Table latest = table;
  for (int round = 0; round < kRefinements; ++round) {
    for (const double q : scan.grid.q) lines_at[q] = 0;
    for (const double q : latest.numbers("q")) ++lines_at[q];
    scan.grid.q.clear();
    for (auto left = lines_at.begin(), right = std::next(left); right != lines_at.end();
         ++left, ++right) {
      if (left->second == right->second || right->first - left->first < 1e-9) continue;
      const std::vector<double> steps = evenly_spaced(left->first, right->first, 11);
      scan.grid.q.insert(scan.grid.q.end(), steps.begin() + 1, steps.end() - 1);
    }
    if (scan.grid.q.empty()) break;
    latest = phase_table(scan);
    table.rows.insert(table.rows.end(), latest.rows.begin(), latest.rows.end());
  }
  return table;
}

void end_at_certainty(Panel& panel, const std::string& along) {
  if (along != "c" && y_scale(panel).high > 1) panel.y.high = 1;
}

// Returns the table that was drawn.
Table draw_over_q(Panel& panel, Settings settings, const std::string& along) {
  panel.y.headroom = 0.15;
  move_bounds_to_axis(settings, along, panel.y);
  Settings scan = settings;
  scan.critical = true;
  Table critical = phase_table(scan);
  set_range_of_q(panel.x, settings, critical);
  scan.critical = false;
  const Table fine = trace_lines(scan, panel.x.low.value_or(0), panel.x.high.value_or(1));

  const Columns keys = swept_columns(critical);
  const std::vector<Table> ends = split_by(critical, keys);
  std::vector<Boundaries> diagrams;
  Panel marks{.x = panel.x, .y = panel.y};
  for (std::size_t i = 0; i < ends.size(); ++i) {
    Boundaries& lines = diagrams.emplace_back(boundaries_of(rows_like(fine, ends[i], keys), "q"));
    add_end_points(marks, lines, ends[i], i, ends.size());
    add_boundaries(panel, lines, i, ends.size(), key_text(ends[i], keys));
  }
  if (ends.size() > 1) explain_strokes(panel);
  const bool marked = std::any_of(marks.series.begin(), marks.series.end(),
                                  [](const Series& series) { return !series.points.empty(); });
  panel.series.insert(panel.series.end(), marks.series.begin(), marks.series.end());
  if (marked) {
    const PlotText title = ends.size() == 1 ? "B: " + symbol("q_t") + ", A: " + symbol("q_c")
                                            : symbol("q_t") + " and " + symbol("q_c");
    panel.series.push_back({.stroke = Stroke::kHighlight, .title = title});
  }
  panel.labels = marks.labels;
  end_at_certainty(panel, along);
  label_phases(panel, diagrams);
  return critical;
}

// The continuous line and the jumps end at it, if the table has one.
void add_tricritical_point(Panel& panel, Boundaries& lines, const Table& table) {
  PlotPoint point{NAN, NAN};
  for (const auto& [name, value] : table.metadata) {
    if (name == "tricritical_f") point.x = std::get<double>(value);
    if (name == "tricritical_at") point.y = std::get<double>(value);
  }
  if (std::isnan(point.x)) return;
  for (const Boundary kind : {kContinuousLine, kJumpFromZero}) {
    lines[kind].push_back(point);
    sort_by_x(lines[kind]);
  }
  panel.series.push_back({.stroke = Stroke::kHighlight,
                          .title = "tricritical point",
                          .points = {point},
                          .comment = "tricritical point"});
}

void draw_as_given(Panel& panel, const Table& table, const std::string& axis, const Columns& keys) {
  const std::vector<Table> parts = split_by(table, keys);
  Panel marks;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    Boundaries lines = boundaries_of(parts[i], axis);
    if (axis == "f" && parts.size() == 1) add_tricritical_point(marks, lines, table);
    add_boundaries(panel, std::move(lines), i, parts.size(), key_text(parts[i], keys));
  }
  if (parts.size() > 1) explain_strokes(panel);
  panel.series.insert(panel.series.end(), marks.series.begin(), marks.series.end());
}

}  // namespace

std::vector<Series> transition_lines(const Settings& settings, const std::string& across) {
  Panel panel{.x = axis_for(across)};
  if (across == "q") {
    draw_over_q(panel, settings, name_of(settings.along));
  } else {
    draw_as_given(panel, phase_table(settings), across, {});
  }
  std::erase_if(panel.series,
                [](const Series& series) { return series.stroke == Stroke::kHighlight; });
  return panel.series;
}

Figure phase_figure(const Settings& settings, const Table& table) {
  const std::string along = name_of(settings.along);
  Columns keys = swept_columns(table);
  const std::string axis = settings.critical ? "q" : take_axis(keys, table, "q");
  Panel panel{.x = axis_for(axis), .y = axis_for(along)};
  if (axis == "q") {
    const Table drawn = draw_over_q(panel, settings, along);
    panel.title = setting_text(settings, drawn, {along});
  } else {
    draw_as_given(panel, table, axis, keys);
    panel.title = setting_text(settings, table, {along});
  }
  end_at_certainty(panel, along);
  panel.title = comma_joined({"mean field", panel.title});
  const auto is_drawn = [](const Series& series) { return !series.points.empty(); };
  if (std::none_of(panel.series.begin(), panel.series.end(), is_drawn)) {
    const Scale x = x_scale(panel);
    const Scale y = y_scale(panel);
    panel.labels.push_back({"no transition", (x.low + x.high) / 2, (y.low + y.high) / 2});
  }
  return {.panels = {std::move(panel)}};
}

}  // namespace kperc
