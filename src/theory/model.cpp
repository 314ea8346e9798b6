#include "src/theory/model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/observer.hpp"
#include "src/graph/attacks.hpp"
#include "src/graph/model.hpp"
#include "src/io/network.hpp"
#include "src/theory/degrees.hpp"
#include "src/theory/parallel.hpp"
#include "src/theory/scope.hpp"
#include "src/theory/short_cycles.hpp"

namespace kperc {

bool shows_scheme(const Settings& settings) {
  return settings.names_schemes || settings.schemes.front().kind == SchemeKind::kFixed;
}

TheoryModel::TheoryModel(const Settings& settings, SizeAxis sizes)
    : settings_(settings), source_(source_of(settings)) {
  const bool every_size = sizes == SizeAxis::kEverySize || depends_on_size();
  for (const NodeId nodes : source_.sizes().first(every_size ? source_.sizes().size() : 1)) {
    if (method() == TheoryMethod::kMessagePassing) {
      densities_.push_back(source_.densities(nodes));
      continue;
    }
    degrees_.push_back(std::make_shared<JointDegrees>(joint_degrees_of(source_, nodes, settings)));
    std::vector<Density>& axis = densities_.emplace_back();
    for (const double c : source_.mean_degrees()) axis.push_back({c});
    if (!axis.empty()) continue;
    const std::vector<double>& rho = source_.spec().rho;
    for (const double kept : rho.empty() ? std::vector{1.0} : rho)
      axis.push_back({kept * degrees_.back()->unit_degree()});
  }
}

bool TheoryModel::depends_on_size() const {
  return method() == TheoryMethod::kMessagePassing || source_.draws_degrees() ||
         source_.spec().open;
}

std::vector<TheoryPoint> TheoryModel::points(const std::vector<double>& ps,
                                             const std::vector<double>& qs) const {
  const std::size_t needs = settings_.grid.needs.size();
  require_few_points({densities_.size(), schemes().size(), needs, ps.size(), qs.size(),
                      densities_.front().size(), attacks().size()});
  std::vector<TheoryPoint> list;
  for (std::uint32_t size = 0; size < densities_.size(); ++size) {
    const NodeId count = source_.sizes()[size];
    for (std::uint32_t family = 0; family < attacks().size() * schemes().size(); ++family) {
      const std::uint32_t attack = family / schemes().size();
      const std::uint32_t scheme = family % schemes().size();
      spared_level(attacks()[attack], Sampling::kBernoulli, std::ranges::min(ps), count);
      const std::vector<double> fractions = reinforced_fractions(schemes()[scheme], qs, count);
      for (const double q : fractions) {
        reinforced_level(schemes()[scheme], Sampling::kBernoulli, q, count);
      }
      for (std::uint32_t need = 0; need < needs; ++need) {
        for (const double p : ps) {
          for (const double q : fractions) {
            for (std::uint32_t density = 0; density < densities_[size].size(); ++density) {
              list.push_back({size, scheme, need, p, q, density, attack});
            }
          }
        }
      }
    }
  }
  return list;
}

double TheoryModel::mean_degree(const TheoryPoint& point) const {
  return densities_[point.size][point.density].c;
}

NodeId TheoryModel::nodes(const TheoryPoint& point) const { return source_.sizes()[point.size]; }

const MeanField& TheoryModel::field(const TheoryPoint& point) {
  std::tuple key(point.size, point.attack, need(point));
  Need& needed = std::get<Need>(key);
  needed.f = 0;
  if (const auto known = fields_.find(key); known != fields_.end()) return known->second;
  FieldProblem problem{.degrees = degrees_[point.size],
                       .other_k = needed.other_k,
                       .mutual = settings_.grid.mutual,
                       .failure = failure_of(attacks()[point.attack]).value_or(Failure::kRandom)};
  for (std::uint32_t layer = 0; layer < source_.layers(); ++layer)
    problem.k.push_back(needed.k_in(layer, source_.layers()));
  if (const std::uint64_t share = share_level(needed.share.value_or(0)); share > 0) {
    problem.by_degree = [share](std::uint32_t degree) {
      return fixed_need(0, kUnlisted, share, degree);
    };
  }
  return fields_.try_emplace(std::move(key), std::move(problem)).first->second;
}

std::vector<const MeanField*> TheoryModel::fields(std::span<const TheoryPoint> points,
                                                  const Observer& observer) {
  std::vector<const MeanField*> solvers;
  for (const TheoryPoint& point : points) {
    if (stop_requested(observer)) break;
    solvers.push_back(&field(point));
  }
  return solvers;
}

Setting TheoryModel::setting(const TheoryPoint& point) const {
  const std::vector<double>& rho = source_.spec().rho;
  if (source_.mean_degrees().empty())
    return {point.p, point.q, rho.empty() ? 1 : rho[point.density], need(point).f};
  const double unit = std::max(source_.spec().degree, 1U);
  return {point.p, point.q, mean_degree(point) / unit, need(point).f};
}

std::vector<Prediction> TheoryModel::solve(std::span<const TheoryPoint> points,
                                           const Observer& observer) {
  if (method() == TheoryMethod::kMessagePassing) return pass_messages_at(points, observer);
  const std::vector<const MeanField*> solvers = fields(points, observer);
  std::vector<Prediction> predictions(points.size());
  run_tasks(
      solvers.size(), theory_threads(settings_.computing.threads), observer, [&](std::size_t i) {
        const FieldCore core = solvers[i]->core(setting(points[i]));
        predictions[i] =
            CavityResult{.solution = core.solution(), .corona = shows_corona() ? core.corona() : 0};
      });
  return predictions;
}

bool TheoryModel::shows_corona() const {
  return std::ranges::count(settings_.measures, &kCoronaTally) > 0;
}

void TheoryModel::add_key_columns(Table& table) const {
  if (shows_scheme(settings_)) table.columns.emplace_back("scheme");
  if (shows_nodes()) table.columns.emplace_back("nodes");
  if (settings_.names_attacks) table.columns.emplace_back("attack");
  add_need_columns(settings_.grid.needs.front(), table.columns);
}

void TheoryModel::add_key_cells(std::vector<Cell>& row, const TheoryPoint& point) const {
  if (shows_scheme(settings_)) row.emplace_back(schemes()[point.scheme].name);
  if (shows_nodes()) row.emplace_back(std::int64_t{nodes(point)});
  if (settings_.names_attacks) row.emplace_back(attacks()[point.attack].name);
  add_need_cells(need(point), row);
}

void TheoryModel::add_metadata(Table& table) const {
  if (source_.generated() && source_.spec().model->lattice.dimensions > 0 &&
      !source_.spec().rewired) {
    note(settings_.observer,
         "mean field is only a guide on a lattice, as is message passing: both leave out its short "
         "cycles");
  }
  if (!source_.generated() && !source_.spec().rewired)
    note_overlap(source_.network()->graph, settings_.observer);
  table.metadata.emplace_back(
      "method", method() == TheoryMethod::kMeanField ? "mean-field" : "message-passing");
}

void note_unconverged(const Observer& observer, std::size_t unconverged, std::size_t points) {
  if (unconverged == 0) return;
  note(observer,
       fmt::format("message passing did not converge within {} sweeps at {} of {} points, as "
                   "happens very close to a transition; its sizes there are upper bounds, and the "
                   "rows they enter have converged = 0",
                   kMaxSweeps, unconverged, points));
}

std::size_t count_unconverged(std::span<const Prediction> predictions) {
  return std::count_if(predictions.begin(), predictions.end(), [](const Prediction& prediction) {
    return prediction && !prediction->converged;
  });
}

}  // namespace kperc
