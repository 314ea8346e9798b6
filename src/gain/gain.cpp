#include "src/gain/gain.hpp"

#include <algorithm>

#include "src/gain/benefits.hpp"
#include "src/table/cells.hpp"
#include "src/theory/model.hpp"

namespace kperc {
namespace {

using Rows = std::vector<std::vector<Cell>>;

// The error of the gain is that of the benefit, since the cost is exact.
Cell error_at(const Benefits& benefits, double q, bool simulated) {
  if (!simulated) return {};
  if (q == 0) return 0.0;
  return cell_of(std::ranges::find(benefits.grid, q, &BenefitAt::q)->se);
}

// Without -w a row holds what needs no weight: the benefit, or w_b and w_c.
std::vector<std::optional<double>> weights_of(const Settings& settings) {
  if (settings.gain.w.empty()) return {std::nullopt};
  return {settings.gain.w.begin(), settings.gain.w.end()};
}

void add_optima(Rows& rows, const Benefits& benefits, double alpha, const Settings& settings) {
  const std::int64_t fewest =
      settings.gain.simulate
          ? std::ranges::min(benefits.grid, {}, &BenefitAt::realizations).realizations
          : 0;
  // The best point of a curve that a stopped run left incomplete is not the optimum.
  const bool known = !settings.gain.simulate || fewest > 0;
  std::optional<double> full;
  std::optional<double> even;
  if (known) {
    full = full_budget_weight(benefits.curve, alpha);
    even = break_even_weight(benefits.curve, alpha);
  }
  for (const std::optional<double>& w : weights_of(settings)) {
    std::optional<double> q;
    std::optional<double> gain;
    if (w && known) {
      const Sample best = best_gain(benefits.curve, {alpha, *w});
      q = best.at;
      gain = best.value;
    }
    rows.push_back({std::int64_t{benefits.need.k}, benefits.p, alpha, cell_of(w), cell_of(q),
                    cell_of(gain), cell_of(full), cell_of(even), benefits.c,
                    error_at(benefits, q.value_or(0), q && settings.gain.simulate)});
    if (settings.gain.simulate) rows.back().emplace_back(fewest);
  }
}

void add_curves(Rows& rows, const Benefits& benefits, double alpha, const Settings& settings) {
  for (const std::optional<double>& w : weights_of(settings)) {
    for (const auto& [q, benefit, se, realizations] : benefits.grid) {
      std::optional<double> cost;
      std::optional<double> gain;
      if (w) {
        cost = Cost{alpha, *w}.of(q);
        if (benefit) gain = *benefit - *cost;
      }
      rows.push_back({std::int64_t{benefits.need.k}, benefits.p, alpha, cell_of(w), q,
                      cell_of(benefit), cell_of(cost), cell_of(gain), cell_of(se), benefits.c});
      if (settings.gain.simulate) rows.back().emplace_back(realizations);
    }
  }
}

// Moves one curve's rows into the table, with the columns that only some runs have.
void append_keyed(Table& table, Rows& rows, const Benefits& benefits, const Settings& settings) {
  const auto add = [&](const char* column, const Cell& cell) {
    if (!table.has(column)) table.columns.emplace_back(column);
    for (std::vector<Cell>& row : rows) row.push_back(cell);
  };
  if (shows_scheme(settings)) add("scheme", benefits.scheme);
  if (benefits.nodes) add("nodes", std::int64_t{*benefits.nodes});
  if (settings.names_attacks) add("attack", benefits.attack);
  for (const auto& [column, cell] : need_keys(benefits.need)) add(column, cell);
  if (settings.method == TheoryMethod::kMessagePassing) {
    add("converged", std::int64_t{benefits.unconverged == 0});
  }
  std::move(rows.begin(), rows.end(), std::back_inserter(table.rows));
}

GainTables compute_gain(const Settings& settings, bool want_optimum, bool want_curve) {
  GainTables tables;
  tables.optimum.columns = {"K", "p", "alpha", "w", "q_opt", "gain", "w_b", "w_c", "c", "gain_se"};
  tables.curve.columns = {"K", "p", "alpha", "w", "q", "benefit", "cost", "gain", "gain_se", "c"};
  if (settings.gain.simulate) {
    tables.optimum.columns.emplace_back("realizations");
    tables.curve.columns.emplace_back("realizations");
  }

  const auto take = [&](const Benefits& benefits) {
    Rows optima;
    Rows curves;
    for (const double alpha : settings.gain.alpha) {
      if (want_optimum) add_optima(optima, benefits, alpha, settings);
      if (want_curve) add_curves(curves, benefits, alpha, settings);
    }
    append_keyed(tables.optimum, optima, benefits, settings);
    append_keyed(tables.curve, curves, benefits, settings);
  };
  const BenefitRequest request{want_optimum, want_curve, take};
  const Table run = settings.gain.simulate ? simulate_benefits(settings, request)
                                           : predict_benefits(settings, request);
  for (Table* table : {&tables.optimum, &tables.curve}) {
    table->metadata = run.metadata;
    table->metadata.emplace_back("q_max", settings.gain.q_max);
    table->partial = run.partial;
  }
  return tables;
}

}  // namespace

GainTables gain_tables(const Settings& settings) { return compute_gain(settings, true, true); }

Table gain_table(const Settings& settings) {
  GainTables tables = compute_gain(settings, !settings.gain.curve, settings.gain.curve);
  return std::move(settings.gain.curve ? tables.curve : tables.optimum);
}

}  // namespace kperc
