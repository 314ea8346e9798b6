// From settings to the solvers of host/: what `theory`, `compare`, `phase` and `gain` share.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "host/mean_field.hpp"
#include "host/message_passing.hpp"
#include "kperc/table.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// Whether a table names each row's scheme.
bool shows_scheme(const Settings& settings);

struct TheoryPoint {
  // Indices into the source's sizes, the schemes and the needs.
  std::uint32_t size = 0;
  std::uint32_t scheme = 0;
  std::uint32_t need = 0;
  double p = 1;
  double q = 0;
  // An index into the source's densities.
  std::uint32_t density = 0;
  std::uint32_t attack = 0;
};

// Empty for a point that a stop request cut short.
using Prediction = std::optional<CavityResult>;

// Whether to list every value of -N even if the theory does not depend on it.
enum class SizeAxis { kIfItMatters, kEverySize };

// Keeps a reference to the settings. Only mean field on the scale-free model draws anything, and
// only message passing generates graphs. One thread at a time may use it.
class TheoryModel {
 public:
  explicit TheoryModel(const Settings& settings, SizeAxis sizes = SizeAxis::kIfItMatters);

  [[nodiscard]] TheoryMethod method() const { return settings_.method; }
  [[nodiscard]] const GraphSource& source() const { return source_; }
  [[nodiscard]] const std::vector<Scheme>& schemes() const { return settings_.schemes; }

  [[nodiscard]] const std::vector<Scheme>& attacks() const { return settings_.attacks; }
  [[nodiscard]] bool is_attacked(const TheoryPoint& point) const {
    return attacks()[point.attack].kind != SchemeKind::kRandom;
  }

  [[nodiscard]] const Need& need(const TheoryPoint& point) const {
    return settings_.grid.needs[point.need];
  }

  // Ordered by size, attack, scheme, need, p, q and density like an ensemble's points, the last
  // changing fastest. A fixed set has its own q. It refuses a q that a scheme cannot serve.
  [[nodiscard]] std::vector<TheoryPoint> points(const std::vector<double>& ps,
                                                const std::vector<double>& qs) const;
  [[nodiscard]] double mean_degree(const TheoryPoint& point) const;
  [[nodiscard]] NodeId nodes(const TheoryPoint& point) const;

  std::vector<Prediction> solve(std::span<const TheoryPoint> points, const Observer& observer);

  // For mean field alone. The reference lasts as long as the model.
  const MeanField& field(const TheoryPoint& point);
  // One for each point, or fewer after a stop request.
  std::vector<const MeanField*> fields(std::span<const TheoryPoint> points,
                                       const Observer& observer);
  [[nodiscard]] Setting setting(const TheoryPoint& point) const;

  // A prediction has its corona only if this is true.
  [[nodiscard]] bool shows_corona() const;

  // The columns of the scheme, size, attack and need, where they apply, and a point's cells for
  // them.
  [[nodiscard]] bool shows_nodes() const { return densities_.size() > 1; }
  void add_key_columns(Table& table) const;
  void add_key_cells(std::vector<Cell>& row, const TheoryPoint& point) const;
  void add_metadata(Table& table) const;

 private:
  // The graph that was last used, and its links in place if it has a single density.
  struct Instance {
    std::pair<std::uint32_t, std::uint32_t> size_and_number;
    std::shared_ptr<const Graph> graph;
    std::vector<Density> densities;
    std::optional<CavityGraph> cavity;
    // For `Needs::by_node`.
    std::vector<std::uint32_t> node_k;
    unsigned threads = 1;
  };

  [[nodiscard]] bool depends_on_size() const;
  void load_instance(std::uint32_t size, std::uint32_t number);
  [[nodiscard]] CavityResult solve_on_instance(const TheoryPoint& point) const;
  std::vector<Prediction> pass_messages_at(std::span<const TheoryPoint> points,
                                           const Observer& observer);

  const Settings& settings_;
  GraphSource source_;
  // For each size in use.
  std::vector<std::vector<Density>> densities_;
  std::vector<std::shared_ptr<const JointDegrees>> degrees_;
  // By size, attack and need. One serves every f.
  std::map<std::tuple<std::uint32_t, std::uint32_t, Need>, MeanField> fields_;
  Instance instance_;
};

// Says at how many points message passing did not converge, if at any.
void note_unconverged(const Observer& observer, std::size_t unconverged, std::size_t points);
std::size_t count_unconverged(std::span<const Prediction> predictions);

}  // namespace kperc
