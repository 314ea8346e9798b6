#include "src/theory/model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/base/observer.hpp"
#include "src/theory/parallel.hpp"

namespace kperc {

TheoryMethod checked_method(const Parameters& parameters) {
  parse_sampling(parameters.sampling);
  if (parameters.method == "message-passing") return TheoryMethod::kMessagePassing;
  if (parameters.method != "mean-field" && !parameters.method.empty()) {
    throw UsageError(
        fmt::format("unknown method '{}': use mean-field or message-passing", parameters.method));
  }
  const auto refuse = [](const std::string& option) {
    throw UsageError(
        fmt::format("mean-field theory describes random reinforcement only, not {}; use --method "
                    "message-passing",
                    option));
  };
  if (!parameters.reinforced.empty()) refuse("the fixed set of --reinforced");
  for (const std::string& name : parameters.scheme) {
    // `parse_schemes` has the better message for a name that is no scheme.
    if (name == "degree" || name == "coreness" || name.starts_with("ranked:")) {
      refuse("--scheme " + name);
    }
  }
  return TheoryMethod::kMeanField;
}

bool shows_scheme(const Parameters& parameters) {
  return !parameters.scheme.empty() || !parameters.reinforced.empty();
}

TheoryModel::TheoryModel(const Parameters& parameters, const GraphSource& source, SizeAxis sizes)
    : parameters_(parameters),
      source_(source),
      method_(checked_method(parameters)),
      schemes_(parse_schemes(parameters, source)) {
  const bool every_size = sizes == SizeAxis::kEverySize || depends_on_size();
  for (const NodeId nodes : source.sizes().first(every_size ? source.sizes().size() : 1)) {
    if (method_ == TheoryMethod::kMessagePassing) {
      densities_.push_back(source.densities(nodes));
      continue;
    }
    laws_.push_back(degree_law(nodes));
    std::vector<Density>& axis = densities_.emplace_back();
    for (const double c : source.mean_degrees()) axis.push_back({c});
    if (axis.empty()) axis.push_back({laws_.back().degree->mean()});
  }
}

bool TheoryModel::depends_on_size() const {
  return method_ == TheoryMethod::kMessagePassing || source_.family() == GraphFamily::kScaleFree;
}

DegreeLaw TheoryModel::degree_law(NodeId nodes) const {
  const GraphFamily family = source_.family();
  if (family == GraphFamily::kErdosRenyi) return poisson_law();
  if (family == GraphFamily::kStatic) return static_law(source_.gamma());
  if (family == GraphFamily::kRegular) return histogram_law(DegreeCounts{{source_.degree(), 1}});
  if (family != GraphFamily::kScaleFree) return histogram_law(source_.degree_counts(nodes));
  std::map<std::uint32_t, double> pooled;
  for (std::uint32_t instance = 0; instance < parameters_.instances; ++instance) {
    throw_if_stopped(parameters_.observer);
    for (const auto& [degree, count] : source_.degree_counts(nodes, instance)) {
      pooled[degree] += count;
    }
  }
  return histogram_law(DegreeCounts(pooled.begin(), pooled.end()));
}

std::vector<TheoryPoint> TheoryModel::points(const Grid& grid) const {
  require_few_points({densities_.size(), schemes_.size(), grid.K.size(), grid.p.size(),
                      grid.q.size(), densities_.front().size()});
  std::vector<TheoryPoint> list;
  for (std::uint32_t size = 0; size < densities_.size(); ++size) {
    const NodeId count = source_.sizes()[size];
    for (std::uint32_t scheme = 0; scheme < schemes_.size(); ++scheme) {
      const std::vector<double> fractions =
          schemes_[scheme].kind == SchemeKind::kFixed
              ? std::vector{highest_fraction(schemes_[scheme], count)}
              : grid.q;
      for (const double q : fractions) {
        reinforced_level(schemes_[scheme], Sampling::kBernoulli, q, count);
      }
      for (const std::uint32_t k : grid.K) {
        for (const double p : grid.p) {
          for (const double q : fractions) {
            for (std::uint32_t density = 0; density < densities_[size].size(); ++density) {
              list.push_back({size, scheme, k, p, q, density});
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
  return fields_.try_emplace({point.size, point.k}, laws_[point.size], point.k).first->second;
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
  if (source_.mean_degrees().empty()) return {point.p, point.q, 1};
  const double unit = source_.family() == GraphFamily::kRegular ? source_.degree() : 1;
  return {point.p, point.q, mean_degree(point) / unit};
}

std::vector<Prediction> TheoryModel::solve(std::span<const TheoryPoint> points,
                                           const Observer& observer) {
  if (method_ == TheoryMethod::kMessagePassing) return pass_messages_at(points, observer);
  const std::vector<const MeanField*> solvers = fields(points, observer);
  std::vector<Prediction> predictions(points.size());
  run_tasks(solvers.size(), theory_threads(parameters_.threads), observer, [&](std::size_t i) {
    predictions[i] = CavityResult{solvers[i]->solve(setting(points[i]))};
  });
  return predictions;
}

void TheoryModel::add_key_columns(Table& table) const {
  if (shows_scheme(parameters_)) table.columns.emplace_back("scheme");
  if (shows_nodes()) table.columns.emplace_back("nodes");
}

void TheoryModel::add_key_cells(std::vector<Cell>& row, const TheoryPoint& point) const {
  if (shows_scheme(parameters_)) row.emplace_back(schemes_[point.scheme].name);
  if (shows_nodes()) row.emplace_back(std::int64_t{nodes(point)});
}

void TheoryModel::add_metadata(Table& table) const {
  table.metadata.emplace_back(
      "method", method_ == TheoryMethod::kMeanField ? "mean-field" : "message-passing");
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
