#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "kperc/kperc.hpp"
#include "src/base/observer.hpp"
#include "src/commands/simulate.hpp"
#include "src/gain/benefits.hpp"
#include "src/run/ensemble.hpp"
#include "src/theory/model.hpp"
#include "src/theory/plot_data.hpp"

namespace kperc {
namespace {

using Rows = std::vector<std::vector<Cell>>;

void check_costs(const Parameters& parameters) {
  for (const double alpha : parameters.alpha) {
    if (!std::isfinite(alpha) || alpha <= 0) {
      throw UsageError(fmt::format("--alpha must be a positive number, not {}", alpha));
    }
  }
  for (const double w : parameters.w) {
    if (std::isnan(w) || w < 0) throw UsageError(fmt::format("-w must be 0 or more, not {}", w));
  }
  if (std::isnan(parameters.q_max) || parameters.q_max <= 0 || parameters.q_max > 1) {
    throw UsageError(fmt::format("--q-max must be in (0, 1], but is {}", parameters.q_max));
  }
}

void check_gain_parameters(const Parameters& parameters) {
  checked_grid(parameters);
  check_costs(parameters);
  const std::size_t curve_rows = parameters.q.empty() ? kGainSteps + 1 : parameters.q.size();
  require_few_points({parameters.K.size(), parameters.p.size(), parameters.c.size(),
                      parameters.rho.size(), parameters.scheme.size(), parameters.nodes.size(),
                      parameters.alpha.size(), parameters.w.size(),
                      parameters.curve ? curve_rows : 1});
  if (!parameters.simulate) {
    checked_method(parameters);
    const auto refuse = [](std::string_view option, bool given) {
      if (given) throw UsageError(fmt::format("{} needs --simulate", option));
    };
    refuse("--checkpoint", !parameters.checkpoint.empty());
    refuse("--samples", !parameters.samples.empty());
    refuse("--shard", !parameters.shard.empty());
    refuse("--target-se", parameters.target_se.has_value());
    return;
  }
  if (parameters.method != "mean-field" && !parameters.method.empty()) {
    throw UsageError(fmt::format("--simulate uses no theory, so it cannot go with --method {}",
                                 parameters.method));
  }
  check_ensemble_parameters(parameters);
}

// The error of the gain is that of the benefit, since the cost is exact.
Cell error_at(const Benefits& benefits, double q, bool simulated) {
  if (!simulated) return {};
  if (q == 0) return 0.0;
  return cell_of(std::ranges::find(benefits.grid, q, &BenefitAt::q)->se);
}

// Without -w a row holds what needs no weight: the benefit, or w_b and w_c.
std::vector<std::optional<double>> weights_of(const Parameters& parameters) {
  if (parameters.w.empty()) return {std::nullopt};
  return {parameters.w.begin(), parameters.w.end()};
}

void add_optima(Rows& rows, const Benefits& benefits, double alpha, const Parameters& parameters) {
  const std::int64_t fewest =
      parameters.simulate
          ? std::ranges::min(benefits.grid, {}, &BenefitAt::realizations).realizations
          : 0;
  // The best point of a curve that a stopped run left incomplete is not the optimum.
  const bool known = !parameters.simulate || fewest > 0;
  std::optional<double> full;
  std::optional<double> even;
  if (known) {
    full = full_budget_weight(benefits.curve, alpha);
    even = break_even_weight(benefits.curve, alpha);
  }
  for (const std::optional<double>& w : weights_of(parameters)) {
    std::optional<double> q;
    std::optional<double> gain;
    if (w && known) {
      const Sample best = best_gain(benefits.curve, {alpha, *w});
      q = best.at;
      gain = best.value;
    }
    rows.push_back({std::int64_t{benefits.k}, benefits.p, alpha, cell_of(w), cell_of(q),
                    cell_of(gain), cell_of(full), cell_of(even), benefits.c,
                    error_at(benefits, q.value_or(0), q && parameters.simulate)});
    if (parameters.simulate) rows.back().emplace_back(fewest);
  }
}

void add_curves(Rows& rows, const Benefits& benefits, double alpha, const Parameters& parameters) {
  for (const std::optional<double>& w : weights_of(parameters)) {
    for (const auto& [q, benefit, se, realizations] : benefits.grid) {
      std::optional<double> cost;
      std::optional<double> gain;
      if (w) {
        cost = Cost{alpha, *w}.of(q);
        if (benefit) gain = *benefit - *cost;
      }
      rows.push_back({std::int64_t{benefits.k}, benefits.p, alpha, cell_of(w), q, cell_of(benefit),
                      cell_of(cost), cell_of(gain), cell_of(se), benefits.c});
      if (parameters.simulate) rows.back().emplace_back(realizations);
    }
  }
}

// Moves one curve's rows into the table, with the columns that only some runs have.
void append_keyed(Table& table, Rows& rows, const Benefits& benefits,
                  const Parameters& parameters) {
  const auto add = [&](const char* column, const Cell& cell) {
    if (!table.has(column)) table.columns.emplace_back(column);
    for (std::vector<Cell>& row : rows) row.push_back(cell);
  };
  if (shows_scheme(parameters)) add("scheme", benefits.scheme);
  if (benefits.nodes) add("nodes", std::int64_t{*benefits.nodes});
  if (parameters.method == "message-passing") {
    add("converged", std::int64_t{benefits.unconverged == 0});
  }
  std::move(rows.begin(), rows.end(), std::back_inserter(table.rows));
}

GainTables compute_gain(const Parameters& parameters, bool want_optimum, bool want_curve) {
  check_gain_parameters(parameters);
  const GraphSource source(parameters);
  GainTables tables;
  tables.optimum.columns = {"K", "p", "alpha", "w", "q_opt", "gain", "w_b", "w_c", "c", "gain_se"};
  tables.curve.columns = {"K", "p", "alpha", "w", "q", "benefit", "cost", "gain", "gain_se", "c"};
  if (parameters.simulate) {
    tables.optimum.columns.emplace_back("realizations");
    tables.curve.columns.emplace_back("realizations");
  }
  const std::vector<double> alphas = parameters.alpha.empty() ? std::vector{1.0} : parameters.alpha;

  const auto take = [&](const Benefits& benefits) {
    Rows optima;
    Rows curves;
    for (const double alpha : alphas) {
      if (want_optimum) add_optima(optima, benefits, alpha, parameters);
      if (want_curve) add_curves(curves, benefits, alpha, parameters);
    }
    append_keyed(tables.optimum, optima, benefits, parameters);
    append_keyed(tables.curve, curves, benefits, parameters);
  };
  const BenefitRequest request{want_optimum, want_curve, take};
  const Table run = parameters.simulate ? simulate_benefits(parameters, source, request)
                                        : predict_benefits(parameters, source, request);
  for (Table* table : {&tables.optimum, &tables.curve}) {
    table->metadata = run.metadata;
    table->metadata.emplace_back("q_max", parameters.q_max);
    table->partial = run.partial;
  }
  return tables;
}

}  // namespace

GainTables gain_tables(const Parameters& parameters) {
  return compute_gain(parameters, true, true);
}

Table gain(const Parameters& parameters) {
  GainTables tables = compute_gain(parameters, !parameters.curve, parameters.curve);
  return std::move(parameters.curve ? tables.curve : tables.optimum);
}

}  // namespace kperc
