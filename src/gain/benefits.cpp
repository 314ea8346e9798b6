#include "src/gain/benefits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/transitions.hpp"
#include "src/base/observer.hpp"
#include "src/run/ensemble.hpp"
#include "src/theory/model.hpp"
#include "src/theory/parallel.hpp"

namespace kperc {
namespace {

// Mean field and message passing trace the random scheme's whole curve. Any other optimum is one of
// the values of q that were given, so some must be affordable.
void check_candidates(const Settings& settings, NodeId nodes) {
  const auto affordable = [&](double q) { return q > 0 && q <= settings.gain.q_max; };
  for (const Scheme& scheme : settings.schemes) {
    if (scheme.kind == SchemeKind::kFixed &&
        highest_fraction(scheme, nodes) > settings.gain.q_max) {
      throw UsageError(fmt::format("--reinforced lists a share {:g} of the nodes, above --q-max {}",
                                   highest_fraction(scheme, nodes), settings.gain.q_max));
    }
    if (!settings.grid.q_given) continue;
    if (scheme.kind == SchemeKind::kRandom && !settings.gain.simulate) {
      note(settings.observer,
           "-q only places the points of a curve; the optimum of random reinforcement is sought "
           "over every q up to --q-max");
    } else if (std::none_of(settings.grid.q.begin(), settings.grid.q.end(), affordable)) {
      throw UsageError(fmt::format(
          "the optimum is sought among the values of -q, but none is above 0 and within --q-max {}",
          settings.gain.q_max));
    }
  }
}

// The values of -q, or even steps up to the budget or to the end of the shortest ranked list.
std::vector<double> gain_grid(const Settings& settings) {
  const auto [fewest, nodes] = std::ranges::minmax(settings.network.sizes);
  if (!settings.gain.curve) check_candidates(settings, fewest);
  if (settings.grid.q_given) return settings.grid.q;
  double top = settings.gain.q_max;
  for (const Scheme& scheme : settings.schemes) {
    if (scheme.kind != SchemeKind::kRanked || highest_fraction(scheme, nodes) >= top) continue;
    top = highest_fraction(scheme, nodes);
    note(settings.observer, fmt::format("{} lists {} nodes, so the curves end at q = {:g}",
                                        scheme.name, scheme.listed.size(), top));
  }
  std::vector<double> grid{0};
  for (int step = 1; step <= kGainSteps && top > 0; ++step) {
    grid.push_back(step == kGainSteps ? top : top * step / kGainSteps);
  }
  return grid;
}

// The curve that is known at the grid's points alone.
BenefitCurve measured_curve(std::span<const BenefitAt> grid, double q_max) {
  BenefitCurve curve{.samples = {{0, 0}}};
  for (const BenefitAt& at : grid) {
    if (at.benefit && at.q > 0 && at.q <= q_max) curve.samples.push_back({at.q, *at.benefit});
  }
  std::sort(curve.samples.begin(), curve.samples.end(),
            [](Sample a, Sample b) { return a.at < b.at; });
  return curve;
}

// The places along q where mean field jumps or its giant component is born.
std::vector<double> breaks_along_q(TheoryModel& model, const TheoryPoint& point,
                                   const Observer& observer) {
  std::vector<double> breaks;
  if (model.method() != TheoryMethod::kMeanField || model.is_attacked(point)) return breaks;
  for (const Transition& transition :
       find_transitions({model.field(point), model.setting(point), Control::kQ, observer.stop})) {
    if (transition.at > 0) breaks.push_back(transition.at);
  }
  return breaks;
}

// Returns how many solutions were needed, and how many of them did not converge.
std::pair<std::size_t, std::size_t> predict_one(TheoryModel& model, const TheoryPoint& start,
                                                std::vector<double> grid, double q_max,
                                                const Observer& observer,
                                                const BenefitRequest& request) {
  const Scheme& scheme = model.schemes()[start.scheme];
  Benefits benefits{model.need(start), start.p, model.mean_degree(start), scheme.name};
  benefits.attack = model.attacks()[start.attack].name;
  if (model.shows_nodes()) benefits.nodes = model.nodes(start);
  // The curve and the grid are the two long batches; single points come between and after them.
  const bool traced = scheme.kind == SchemeKind::kRandom && request.curve;
  const bool gridded = request.grid || !traced;
  std::size_t batches = 0;
  const GiantFunction giant = [&](std::span<const double> fractions) {
    std::vector<TheoryPoint> points(fractions.size(), start);
    for (std::size_t i = 0; i < points.size(); ++i) points[i].q = fractions[i];
    const Observer part = points.size() > 2
                              ? part_of(observer, batches++, traced && gridded ? 2 : 1)
                              : Observer{.stop = observer.stop};
    std::vector<double> sizes;
    for (const Prediction& prediction : model.solve(points, part)) {
      if (!prediction) throw Interrupted();
      sizes.push_back(prediction->solution.ng);
      ++benefits.solved;
      if (!prediction->converged) ++benefits.unconverged;
    }
    return sizes;
  };

  if (gridded) {
    if (scheme.kind == SchemeKind::kFixed) grid = {start.q};
    const double base = giant(std::vector{0.0}).front();
    for (const double ng : giant(grid)) {
      benefits.grid.push_back({grid[benefits.grid.size()], std::max(0.0, ng - base)});
    }
  }
  benefits.curve =
      traced ? trace_benefit(
                   giant, q_max, breaks_along_q(model, start, observer),
                   model.method() == TheoryMethod::kMeanField ? kFineResolution : kCoarseResolution)
             : measured_curve(benefits.grid, q_max);
  request.take(benefits);
  return {benefits.solved, benefits.unconverged};
}

// `points` differ in q alone.
Benefits measure_one(std::span<const PointResult* const> points, const Need& need,
                     const Scheme& scheme, double q_max) {
  const PointResult& first = *points.front();
  Benefits benefits{need, first.p, first.c, scheme.name};
  double base = 0;
  for (const PointResult* point : points) {
    benefits.grid.push_back({point->q, point->benefit.mean, point->benefit.se,
                             static_cast<std::int64_t>(point->realizations)});
    if (point->ng.mean && point->benefit.mean) base = *point->ng.mean - *point->benefit.mean;
  }
  benefits.curve = measured_curve(benefits.grid, q_max);
  // No grid shows the limit q -> 0, but a giant component that exists already gains in proportion
  // to q. A component counts as giant above the critical size N^(2/3).
  if (scheme.kind == SchemeKind::kRandom && base * std::cbrt(first.nodes) > 1 &&
      benefits.curve.samples.back().value > 0) {
    benefits.curve.onset = 1;
  }
  return benefits;
}

}  // namespace

Table predict_benefits(const Settings& settings, const BenefitRequest& request) {
  TheoryModel model(settings);
  const std::vector<double> grid = gain_grid(settings);
  // The highest q, so that a list that is too short is refused before the work starts.
  const std::vector<TheoryPoint> starts = model.points(settings.grid.p, {std::ranges::max(grid)});

  Table run;
  std::size_t solved = 0;
  std::size_t unconverged = 0;
  for (std::size_t i = 0; i < starts.size() && !run.partial; ++i) {
    try {
      const auto [needed, failed] =
          predict_one(model, starts[i], grid, settings.gain.q_max,
                      part_of(settings.observer, i, starts.size()), request);
      solved += needed;
      unconverged += failed;
    } catch (const Interrupted&) {
      if (i == 0) throw;
      run.partial = true;
    }
  }
  model.add_metadata(run);
  note_unconverged(settings.observer, unconverged, solved);
  return run;
}

Table simulate_benefits(const Settings& settings, const BenefitRequest& request) {
  const std::vector<Scheme>& schemes = settings.schemes;
  Settings swept = settings;
  if (schemes.front().kind != SchemeKind::kFixed) swept.grid.q = gain_grid(settings);
  const EnsembleResult result = run_ensemble(swept, {.goal = {.tallies = {&kBenefitTally}}});

  const std::size_t fractions = swept.grid.q.size();
  const std::size_t densities = density_count(settings.network);
  for (std::size_t block = 0; block < result.points.size(); block += fractions * densities) {
    for (std::size_t density = 0; density < densities; ++density) {
      std::vector<const PointResult*> points(fractions);
      for (std::size_t i = 0; i < fractions; ++i) {
        points[i] = &result.points[block + i * densities + density];
      }
      Benefits benefits = measure_one(points, result.needs[points.front()->need],
                                      schemes[points.front()->scheme], settings.gain.q_max);
      benefits.attack = settings.attacks[points.front()->attack].name;
      if (settings.network.sizes.size() > 1) benefits.nodes = points.front()->nodes;
      request.take(benefits);
    }
  }
  Table run{.metadata = result.metadata, .partial = result.partial};
  run.metadata.emplace_back("method", "simulation");
  return run;
}

}  // namespace kperc
