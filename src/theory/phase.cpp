#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "host/numerics.hpp"
#include "host/transitions.hpp"
#include "src/base/observer.hpp"
#include "src/io/network.hpp"
#include "src/theory/model.hpp"
#include "src/theory/parallel.hpp"
#include "src/theory/short_cycles.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

// The control parameter, and the part of its range that was asked for.
struct PhaseAxis {
  std::string name;
  Control control = Control::kP;
  double low = 0;
  double high = kInfinity;
};

// What is missing from one line through the phase diagram.
enum class Absence { kNothing, kJump, kAlwaysGiant, kNeverGiant, kOutsideRange };

struct PhaseLine {
  std::vector<std::vector<Cell>> rows;
  Absence absence = Absence::kNothing;
  std::string remark;
};

PhaseAxis axis_of(const Settings& settings) {
  const bool along_p = settings.along == Along::kP;
  PhaseAxis axis = along_p ? PhaseAxis{"p", Control::kP} : PhaseAxis{"c", Control::kDensity};
  const std::vector<double> given = along_p ? settings.grid.p : mean_degrees_of(settings.network);
  if (given.size() > 1 && !settings.critical) {
    axis.low = *std::min_element(given.begin(), given.end());
    axis.high = *std::max_element(given.begin(), given.end());
  } else if (along_p ? settings.grid.p_given
                     : !settings.network.c.empty() || !settings.network.rho.empty()) {
    note(settings.observer,
         fmt::format("--along {0} scans every {0}, so what was given for it is not used",
                     axis.name));
  }
  if (settings.critical && settings.grid.q_given) {
    note(settings.observer, "--critical finds its own q, so -q is not used");
  }
  return axis;
}

class PhaseScan {
 public:
  PhaseScan(const TheoryModel& model, PhaseAxis axis) : model_(model), axis_(std::move(axis)) {}

  [[nodiscard]] PhaseLine transitions(const MeanField& field, const TheoryPoint& point) const {
    const Setting setting = model_.setting(point);
    const std::vector<Transition> found = find_transitions(field, setting, axis_.control);
    PhaseLine line{.absence = found.empty() ? Absence::kNeverGiant : Absence::kOutsideRange};
    if (found.empty() && ever_percolates(field, setting, axis_.control)) {
      line.absence = Absence::kAlwaysGiant;
    }
    for (const auto& [hybrid, place, below, above] : found) {
      const double at = shown(field, place);
      if (at < axis_.low || at > axis_.high) continue;
      line.absence = hybrid ? Absence::kNothing : Absence::kJump;
      line.rows.push_back({std::int64_t{point.k}, point.q, hybrid ? "hybrid" : "continuous", at,
                           below.x, above.x, below.ng, above.ng, fixed_p(point), fixed_c(point),
                           below.n, above.n, above.ng - below.ng});
    }
    return line;
  }

  [[nodiscard]] PhaseLine critical(const MeanField& field, const TheoryPoint& point) const {
    const auto [junction, cusp] = find_critical_points(field, model_.setting(point), axis_.control);
    std::vector<Cell> row{std::int64_t{point.k}};
    for (const std::optional<PhasePoint>& found : {junction, cusp}) {
      if (found) {
        row.insert(row.end(), {found->q, shown(field, found->at)});
      } else {
        row.resize(row.size() + 2);
      }
    }
    row.insert(row.end(), {fixed_p(point), fixed_c(point)});
    PhaseLine line{.rows = {row}};
    if (!cusp) {
      line.remark = fmt::format("no jump along {} at any q, so no q_t and no q_c", axis_.name);
    } else if (!junction) {
      line.remark = fmt::format(
          "no q_t: the continuous line does not meet the hybrid line within the range of {}",
          axis_.name);
    }
    return line;
  }

  // One note for each kind of absence among lines that differ in q alone.
  void explain(const Observer& observer, std::span<const TheoryPoint> points,
               std::span<const PhaseLine> lines) const {
    const std::string subject = describe(points.front());
    if (!lines.front().remark.empty()) note(observer, subject + ": " + lines.front().remark);
    const std::array<std::array<std::string_view, 2>, 4> wording{{
        {"jump", "the giant component grows continuously"},
        {"transition", "there is a giant component at every positive value"},
        {"transition", "there is never a giant component"},
        {"transition", "there is one outside the range that was given"},
    }};
    for (std::size_t kind = 0; kind < wording.size(); ++kind) {
      std::vector<double> q;
      for (std::size_t i = 0; i < lines.size(); ++i) {
        if (lines[i].absence == static_cast<Absence>(kind + 1)) q.push_back(points[i].q);
      }
      if (q.empty()) continue;
      std::sort(q.begin(), q.end());
      const std::string where = q.size() == 1 ? fmt::format("q = {:g}", q.front())
                                              : fmt::format("{} values of q from {:g} to {:g}",
                                                            q.size(), q.front(), q.back());
      note(observer, fmt::format("{}: no {} along {} at {}; {}", subject, wording[kind][0],
                                 axis_.name, where, wording[kind][1]));
    }
  }

 private:
  [[nodiscard]] bool along_p() const { return axis_.control == Control::kP; }
  [[nodiscard]] double shown(const MeanField& field, double place) const {
    return along_p() ? place : place * field.unit_degree();
  }
  [[nodiscard]] Cell fixed_p(const TheoryPoint& point) const {
    return along_p() ? Cell() : Cell(point.p);
  }
  [[nodiscard]] Cell fixed_c(const TheoryPoint& point) const {
    return along_p() ? Cell(model_.mean_degree(point)) : Cell();
  }
  [[nodiscard]] std::string describe(const TheoryPoint& point) const {
    return fmt::format("K = {}, {} = {:g}", point.k, along_p() ? "c" : "p",
                       along_p() ? model_.mean_degree(point) : point.p);
  }

  const TheoryModel& model_;
  PhaseAxis axis_;
};

// Every line to scan, with q changing fastest.
std::vector<TheoryPoint> phase_lines(const TheoryModel& model, const Grid& grid, Control control) {
  std::vector<TheoryPoint> starts =
      model.points({grid.needs, control == Control::kP ? std::vector{1.0} : grid.p, {0}});
  if (control == Control::kDensity) {
    std::erase_if(starts, [](const TheoryPoint& point) { return point.density > 0; });
  }
  require_few_points({starts.size(), grid.q.size()});
  std::vector<TheoryPoint> lines;
  for (TheoryPoint point : starts) {
    for (const double q : grid.q) {
      point.q = q;
      lines.push_back(point);
    }
  }
  return lines;
}

}  // namespace

Table phase_table(const Settings& settings) {
  Grid grid = settings.grid;
  if (settings.critical) grid.q = {0};
  const PhaseAxis axis = axis_of(settings);
  TheoryModel model(settings);
  const std::vector<TheoryPoint> points = phase_lines(model, grid, axis.control);
  const std::vector<const MeanField*> fields = model.fields(points, settings.observer);

  const PhaseScan scan(model, axis);
  std::vector<PhaseLine> lines(points.size());
  run_tasks(fields.size(), theory_threads(settings.computing.threads), settings.observer,
            [&](std::size_t i) {
              lines[i] = settings.critical ? scan.critical(*fields[i], points[i])
                                           : scan.transitions(*fields[i], points[i]);
            });
  // A missing row means that there is no transition, so part of a diagram would mislead.
  throw_if_stopped(settings.observer);

  Table table{{"K", "q", "kind", "at", "x_below", "x_above", "ng_below", "ng_above", "p", "c",
               "n_below", "n_above", "jump"}};
  if (settings.critical) table.columns = {"K", "q_t", "at_t", "q_c", "at_c", "p", "c"};
  model.add_key_columns(table);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (std::vector<Cell>& row : lines[i].rows) {
      model.add_key_cells(row, points[i]);
      table.rows.push_back(std::move(row));
    }
  }
  for (std::size_t first = 0; first < lines.size(); first += grid.q.size()) {
    scan.explain(settings.observer, std::span(points).subspan(first, grid.q.size()),
                 std::span(lines).subspan(first, grid.q.size()));
  }
  if (const Network* network = settings.network.loaded.get()) {
    note(settings.observer,
         "these are the transitions of mean field, for an infinite random graph with this "
         "network's degrees, and not of the network itself");
    if (!settings.network.rewired) note_short_cycles(network->graph, settings.observer);
  }
  model.add_metadata(table);
  table.metadata.emplace_back("along", axis.name);
  return table;
}

}  // namespace kperc
