#include "src/figures/scaling_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/transitions.hpp"
#include "kperc/error.hpp"
#include "src/graph/model.hpp"
#include "src/plot/facets.hpp"
#include "src/theory/axis.hpp"
#include "src/theory/model.hpp"
#include "src/theory/scope.hpp"

namespace kperc {
namespace {

constexpr std::size_t kLinePoints = 40;

struct MeanFieldLimit {
  double at;
  double jump;
};

// Of the largest jump, or else of the continuous transition. Only a random graph under random
// reinforcement has this limit, and not under every attack.
std::optional<MeanFieldLimit> mean_field_limit(const Settings& settings, const Table& part) {
  const GraphModel* graph = settings.network.model;
  const auto named = [&](const Scheme& attack) {
    return !part.has("attack") || part.rows[0][part.index_of("attack")] == Cell(attack.name);
  };
  const auto attack = std::ranges::find_if(settings.attacks, named);
  if (graph == nullptr || graph->lattice.dimensions > 0 || settings.schemes.size() > 1 ||
      attack == settings.attacks.end() || !has_mean_field(settings, settings.schemes[0], *attack) ||
      graph->draw_degrees != nullptr || part.has("c")) {
    return std::nullopt;
  }
  TheoryModel model(settings);
  const std::vector<Need>& needs = settings.grid.needs;
  const TheoryPoint point{
      .need = static_cast<std::uint32_t>(&need_of_row(needs, part) - needs.data()),
      .p = part.has("p") ? part.numbers("p")[0] : settings.grid.p[0],
      .q = part.numbers("q")[0],
      .attack = static_cast<std::uint32_t>(attack - settings.attacks.begin())};
  const FieldLine line{model.field(point), model.setting(point),
                       settings.along == Along::kC ? Control::kDensity : Control::kP};
  std::optional<MeanFieldLimit> limit;
  for (const Transition& transition : find_transitions(line)) {
    const double jump = transition.above.ng - transition.below.ng;
    if (!limit || jump > limit->jump) limit = {shown_place(line, transition.at), jump};
  }
  return limit;
}

// Adds limit + a N^-exponent through the largest size.
void add_approach(Panel& panel, const Series& markers, double limit, double exponent,
                  Stroke stroke) {
  const PlotPoint last = markers.points.back();
  Series line{.stroke = stroke,
              .colour = markers.colour,
              .comment = stroke == Stroke::kLine ? "fit" : "mean field"};
  for (const double power :
       evenly_spaced(std::log(markers.points.front().x), std::log(last.x), kLinePoints)) {
    const double nodes = std::exp(power);
    line.points.push_back(
        {nodes,
         limit + (stroke == Stroke::kLine ? (last.y - limit) * std::pow(nodes / last.x, -exponent)
                                          : 0)});
  }
  panel.series.push_back(std::move(line));
}

void add_scaling_series(std::vector<Panel>& panels, const Series& style, const Table& part,
                        const FittedTransition& fit, const std::optional<MeanFieldLimit>& limit) {
  const std::string kind = name_of(fit.kind);
  const bool by_peak = fit.by_peak;
  const auto markers = [&](const std::string& column) {
    Series series = style;
    series.comment = comma_joined({column, style.title});
    series.title = comma_joined({style.title, by_peak ? "continuous, by the peak" : kind});
    series.points = points_of(part, "nodes", column, column + "_se");
    return series;
  };
  Series all[] = {markers(by_peak ? "peak_at" : "at"), markers("width"), markers("jump"),
                  markers("duration")};
  const std::vector<PlotPoint> samples = points_of(part, "nodes", "samples");
  for (std::size_t index = 0; by_peak && index < samples.size(); ++index) {
    all[1].points[index].y = all[0].points[index].error * std::sqrt(samples[index].y);
  }
  if (fit.kind != TransitionKind::kUnclear) {
    const bool jumps = fit.kind == TransitionKind::kHybrid;
    add_approach(panels[0], all[0], fit.at.value, jumps ? kHybridShift : fit.inv_nu.value,
                 Stroke::kLine);
    add_approach(panels[1], all[1], 0, fit.inv_nu.value, Stroke::kLine);
    if (!by_peak) {
      add_approach(panels[2], all[2], fit.jump.value, jumps ? kHybridShift : fit.beta_over_nu.value,
                   Stroke::kLine);
      if (std::isfinite(fit.z.value))
        add_approach(panels[3], all[3], 0, -fit.z.value, Stroke::kLine);
    }
  }
  if (limit) {
    add_approach(panels[0], all[0], limit->at, 0, Stroke::kDashed);
    add_approach(panels[2], all[2], limit->jump, 0, Stroke::kDashed);
  }
  for (std::size_t index = 0; index < panels.size(); ++index)
    panels[index].series.push_back(all[index]);
}

}  // namespace

Figure scaling_figure(const Settings& settings, const Table& sizes,
                      std::span<const ScalingFit> fits) {
  Columns keys = swept_columns(sizes);
  std::erase(keys, "nodes");
  const auto positive = [&](const char* column) {
    return std::ranges::all_of(sizes.numbers(column), [](double value) { return value > 0; });
  };
  Figure figure{
      .title = setting_text(settings, sizes, {}),
      .columns = 2,
      .panels = {
          {"place of the transition",
           axis_for("nodes"),
           {symbol(settings.along == Along::kC ? "c" : "p")}},
          {"its width", axis_for("nodes"), {.label = "width", .logarithmic = positive("width")}},
          {"largest drop of the giant", axis_for("nodes"), {"jump"}},
          {"rounds of pruning after it",
           axis_for("nodes"),
           {.label = "duration", .logarithmic = positive("duration")}}}};
  const std::vector<Table> parts = split_by(sizes, keys);
  bool has_limit = false;
  for (std::size_t index = 0; index < parts.size(); ++index) {
    const std::optional<MeanFieldLimit> limit = mean_field_limit(settings, parts[index]);
    has_limit = has_limit || limit;
    add_scaling_series(
        figure.panels,
        numbered_series(index, Stroke::kMarkers, key_text(parts[index], keys, sizes)), parts[index],
        fits[std::min(index, fits.size() - 1)].first, limit);
  }
  const bool has_fit = std::ranges::any_of(
      fits, [](const ScalingFit& fit) { return fit.first.kind != TransitionKind::kUnclear; });
  for (Panel& panel : figure.panels) {
    if (has_fit)
      panel.series.push_back(
          {.stroke = Stroke::kLine, .colour = legend_ink(parts.size()), .title = "fit"});
    if (has_limit)
      panel.series.push_back(
          {.stroke = Stroke::kDashed, .colour = legend_ink(parts.size()), .title = "mean field"});
  }
  return figure;
}

Figure collapse_figure(const Settings& settings, const Table& table,
                       std::span<const double> exponents) {
  if (!table.has("nodes"))
    throw UsageError("--collapse needs sizes, on which this theory does not depend");
  Columns keys = swept_columns(table);
  std::erase(keys, "nodes");
  const std::string axis = take_axis(keys, table, "p");
  keys.emplace_back("nodes");
  const double beta = exponents.size() > 2 ? exponents[2] : 0;
  const Facet facet = facet_of(table, keys);
  Panel panel{.title = "data collapse",
              .x = {"(" + symbol(axis) + fmt::format(" − {:g}) ", exponents[0]) +
                    power(symbol("nodes"), exponents[1])},
              .y = {beta == 0 ? symbol("ng") : symbol("ng") + " " + power(symbol("nodes"), beta)},
              .colours = facet.colours};
  for (const TableCurve& curve : facet.curves) {
    Series series = curve.drawn(Stroke::kMarkersOnLine, {});
    const double nodes = curve.rows.numbers("nodes")[0];
    const double scale = std::pow(nodes, beta);
    for (const PlotPoint& point : points_of(curve.rows, axis, "ng", "ng_se")) {
      series.points.push_back({(point.x - exponents[0]) * std::pow(nodes, exponents[1]),
                               point.y * scale, point.error * scale});
    }
    panel.series.push_back(std::move(series));
  }
  return {.title = setting_text(settings, table, {axis}), .panels = {panel}};
}

}  // namespace kperc
