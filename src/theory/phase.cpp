#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <string_view>

#include "host/numerics.hpp"
#include "src/base/observer.hpp"
#include "src/io/network.hpp"
#include "src/theory/axis.hpp"
#include "src/theory/model.hpp"
#include "src/theory/parallel.hpp"
#include "src/theory/short_cycles.hpp"
#include "src/theory/tables.hpp"

namespace kperc {
namespace {

// The control parameter, and the part of its range that was asked for.
struct PhaseAxis : TheoryAxis {
  double low = 0;
  double high = kInfinity;
};

// What is missing from one line through the phase diagram.
enum class Absence { kNothing, kJump, kAlwaysGiant, kNeverGiant, kOutsideRange };

struct PhaseLine {
  std::vector<std::vector<Cell>> rows;
  Absence absence = Absence::kNothing;
  std::string remark;
  // Whether its first transition is a jump, if it has any.
  std::optional<bool> jumps_first;
};

PhaseAxis axis_of(const Settings& settings) {
  PhaseAxis axis{TheoryAxis(name_of(settings.along))};
  const std::vector<double> given = axis.given(settings);
  const bool has_value = axis.control == Control::kP ? settings.grid.p_given
                         : axis.control == Control::kF
                             ? std::ranges::max(given) > 0
                             : !settings.network.c.empty() || !settings.network.rho.empty();
  if (given.size() > 1 && !settings.critical) {
    axis.low = *std::min_element(given.begin(), given.end());
    axis.high = *std::max_element(given.begin(), given.end());
  } else if (has_value) {
    note(settings.observer,
         fmt::format("--along {0} scans every {0}, so what was given for it is not used",
                     axis.name));
  }
  if (settings.critical && settings.grid.q_given) {
    note(settings.observer, "--critical finds its own q, so -q is not used");
  }
  return axis;
}

// "q = 0.1", or "5 values of q from 0 to 0.1".
std::string values_text(std::string_view name, const std::set<double>& values) {
  if (values.size() == 1) return fmt::format("{} = {:g}", name, *values.begin());
  return fmt::format("{} values of {} from {:g} to {:g}", values.size(), name, *values.begin(),
                     *values.rbegin());
}

// A line through the phase diagram for each point.
class PhaseScan {
 public:
  PhaseScan(const Settings& settings, PhaseAxis axis)
      : settings_(settings),
        axis_(std::move(axis)),
        model_(settings),
        points_(model_.points(settings.grid.p, settings.grid.q)) {
    if (axis_.control == Control::kDensity)
      std::erase_if(points_, [](const TheoryPoint& point) { return point.density > 0; });
    fields_ = model_.fields(points_, settings.observer);
    lines_.resize(points_.size());
    run_tasks(fields_.size(), theory_threads(settings.computing.threads), settings.observer,
              [&](std::size_t i) { lines_[i] = settings.critical ? critical(i) : transitions(i); });
    // A missing row means that there is no transition, so part of a diagram would mislead.
    throw_if_stopped(settings.observer);
  }

  [[nodiscard]] Table table() const {
    Table table{{"K", "q", "kind", "at", "x_below", "x_above", "ng_below", "ng_above", "p", "c",
                 "n_below", "n_above", "jump"}};
    if (settings_.critical) table.columns = {"K", "q_t", "at_t", "q_c", "at_c", "p", "c"};
    model_.add_key_columns(table);
    const std::size_t scanned = table.index_of(axis_.name);
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      for (std::vector<Cell> row : lines_[i].rows) {
        model_.add_key_cells(row, points_[i]);
        row[scanned] = {};
        table.rows.push_back(std::move(row));
      }
      if (!lines_[i].remark.empty()) {
        note(settings_.observer,
             fmt::format("{}{}: {}", subject(i), fractions_text({&i, 1}), lines_[i].remark));
      }
    }
    std::map<std::string, std::size_t> places;
    std::vector<std::vector<std::size_t>> families;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      const auto [place, is_new] = places.try_emplace(subject(i), families.size());
      (is_new ? families.emplace_back() : families[place->second]).push_back(i);
    }
    std::vector<TricriticalPoint> tricritical;
    for (const std::vector<std::size_t>& family : families) {
      explain_absences(family);
      add_tricritical_points(family, tricritical);
    }
    model_.add_metadata(table);
    table.metadata.emplace_back("along", axis_.name);
    if (tricritical.size() == 1) {
      table.metadata.emplace_back("tricritical_f", tricritical.front().f);
      table.metadata.emplace_back("tricritical_at", tricritical.front().at);
    }
    return table;
  }

 private:
  [[nodiscard]] FieldLine line_of(std::size_t i) const {
    return {*fields_[i], model_.setting(points_[i]), axis_.control, settings_.observer.stop};
  }

  [[nodiscard]] PhaseLine transitions(std::size_t i) const {
    const TheoryPoint& point = points_[i];
    const FieldLine field = line_of(i);
    const std::vector<Transition> found = find_transitions(field);
    if (found.empty())
      return {.absence = ever_percolates(field) ? Absence::kAlwaysGiant : Absence::kNeverGiant};
    PhaseLine line{.absence = Absence::kOutsideRange, .jumps_first = found.front().hybrid};
    for (const auto& [hybrid, place, below, above] : found) {
      const double at = shown_place(field, place);
      if (at < axis_.low || at > axis_.high) continue;
      line.absence = std::min(line.absence, hybrid ? Absence::kNothing : Absence::kJump);
      line.rows.push_back({std::int64_t{model_.need(point).k}, point.q,
                           hybrid ? "hybrid" : "continuous", at, below.x, above.x, below.ng,
                           above.ng, point.p, model_.mean_degree(point), below.n, above.n,
                           above.ng - below.ng});
    }
    return line;
  }

  [[nodiscard]] PhaseLine critical(std::size_t i) const {
    const TheoryPoint& point = points_[i];
    const FieldLine field = line_of(i);
    const auto [junction, cusp, stays_open] = find_critical_points(field);
    std::vector<Cell> row{std::int64_t{model_.need(point).k}};
    for (const std::optional<PhasePoint>& found : {junction, cusp}) {
      if (found) {
        row.insert(row.end(), {found->q, shown_place(field, found->at)});
      } else {
        row.resize(row.size() + 2);
      }
    }
    row.insert(row.end(), {point.p, model_.mean_degree(point)});
    PhaseLine line{.rows = {row}};
    if (stays_open) {
      line.remark =
          fmt::format("no q_c: at no q does the jump close within the range of {}", axis_.name);
    } else if (!cusp) {
      line.remark = fmt::format("no jump along {} at any q, so no q_t and no q_c", axis_.name);
    } else if (!junction) {
      line.remark = fmt::format(
          "no q_t: the continuous line does not meet the hybrid line within the range of {}",
          axis_.name);
    }
    return line;
  }

  // What a family of lines has in common: all but q, f and the share.
  [[nodiscard]] std::string subject(std::size_t i) const {
    const TheoryPoint& point = points_[i];
    Need whole = model_.need(point);
    const std::optional<std::uint32_t> other = std::exchange(whole.other_k, {});
    whole.share.reset();
    std::string text = describe(whole);
    if (other) text += fmt::format(", other_K = {}", *other);
    if (axis_.control != Control::kP) text += fmt::format(", p = {:g}", point.p);
    if (axis_.control != Control::kDensity)
      text += fmt::format(", c = {:g}", model_.mean_degree(point));
    if (model_.shows_nodes()) text += fmt::format(", N = {}", model_.nodes(point));
    if (settings_.names_attacks) text += ", attack " + model_.attacks()[point.attack].name;
    return text;
  }

  // The values of f or of the share that some lines have, after a comma; empty if they have none.
  [[nodiscard]] std::string fractions_text(std::span<const std::size_t> lines) const {
    const Need& any = settings_.grid.needs.front();
    if (!any.share && (!any.other_k || axis_.control == Control::kF)) return "";
    std::set<double> values;
    for (const std::size_t i : lines)
      values.insert(model_.need(points_[i]).share.value_or(model_.need(points_[i]).f));
    return ", " + values_text(any.share ? "share" : "f", values);
  }

  // One note for each kind of absence.
  void explain_absences(std::span<const std::size_t> family) const {
    const std::array<std::array<std::string_view, 2>, 4> wording{{
        {"jump", "the giant component grows continuously"},
        {"transition", "there is a giant component at every positive value"},
        {"transition", "there is never a giant component"},
        {"transition", "there is one outside the range that was given"},
    }};
    for (std::size_t kind = 0; kind < wording.size(); ++kind) {
      std::vector<std::size_t> lacking;
      std::set<double> q;
      for (const std::size_t i : family) {
        if (lines_[i].absence != static_cast<Absence>(kind + 1)) continue;
        lacking.push_back(i);
        q.insert(points_[i].q);
      }
      if (q.empty()) continue;
      note(settings_.observer,
           fmt::format("{}: no {} along {} at {}{}; {}", subject(family.front()), wording[kind][0],
                       axis_.name, values_text("q", q), fractions_text(lacking), wording[kind][1]));
    }
  }

  // Between neighbouring values of f. Any reinforcement rounds such a point off.
  void add_tricritical_points(std::span<const std::size_t> family,
                              std::vector<TricriticalPoint>& points) const {
    std::map<double, std::size_t> by_f;
    for (const std::size_t i : family) {
      if (points_[i].q == 0 && lines_[i].jumps_first) by_f[model_.need(points_[i]).f] = i;
    }
    if (by_f.empty()) return;
    for (auto low = by_f.begin(), high = std::next(low); high != by_f.end(); ++low, ++high) {
      const bool low_jumps = lines_[low->second].jumps_first == true;
      if (lines_[high->second].jumps_first == low_jumps) continue;
      const FieldLine line = line_of((low_jumps ? low : high)->second);
      std::optional<TricriticalPoint> found =
          find_tricritical_point(line, (low_jumps ? high : low)->first);
      if (!found) continue;
      found->at = shown_place(line, found->at);
      points.push_back(*found);
      note(settings_.observer, fmt::format("{}: a tricritical point at f = {:.4g}, {} = {:.4g}",
                                           subject(low->second), found->f, axis_.name, found->at));
    }
  }

  const Settings& settings_;
  PhaseAxis axis_;
  TheoryModel model_;
  std::vector<TheoryPoint> points_;
  std::vector<const MeanField*> fields_;
  std::vector<PhaseLine> lines_;
};

}  // namespace

Table phase_table(const Settings& settings) {
  const PhaseAxis axis = axis_of(settings);
  Settings scanned = settings;
  axis.keep_one(scanned.grid);
  if (settings.critical) scanned.grid.q = {0};
  Table table = PhaseScan(scanned, axis).table();
  if (const Network* network = settings.network.loaded.get()) {
    note(settings.observer,
         "these are the transitions of mean field, for an infinite random graph with this "
         "network's degrees, and not of the network itself");
    if (!settings.network.rewired) note_short_cycles(network->graph, settings.observer);
  }
  return table;
}

}  // namespace kperc
