#include "src/measures/avalanche_table.hpp"

#include "src/base/observer.hpp"
#include "src/cluster/cluster.hpp"
#include "src/measures/point_keys.hpp"
#include "src/table/table_writer.hpp"

namespace kperc {

Table avalanche_table(const EnsembleResult& result) {
  const Totals& totals = *result.totals;
  const Plan& plan = totals.plan;
  Table table = keyed_table(result, {"nodes", "size", "count", "per_sample"});
  for (const std::uint32_t point : points_by_row(plan)) {
    for (std::uint32_t size = 0; size < totals.sizes.size(); ++size) {
      const auto samples =
          static_cast<double>(samples_of(totals, size, point, *plan.tallies.front()));
      for (const Count& found :
           counts_of(totals, size, point, plan.descends() ? kDropCounter : kAvalancheCounter)) {
        const auto count = static_cast<std::int64_t>(found.value);
        table.rows.push_back(
            keyed_row(plan, size, point,
                      {std::int64_t{plan.sizes[size].nodes}, std::int64_t{found.index}, count,
                       static_cast<double>(count) / samples}));
      }
    }
  }
  return table;
}

AvalancheFile::AvalancheFile(const std::string& path) {
  if (!path.empty() && is_writing_rank()) file_.emplace(path);
}

void AvalancheFile::write(const EnsembleResult& result, const Settings& settings) {
  if (!file_) return;
  if (result.partial)
    return note(settings.observer, file_->path() + " was not written, since the run is unfinished");
  survive(settings.late_failure, [&] {
    write_csv(avalanche_table(result), [&](std::string_view text) { file_->write(text); });
    file_->commit();
  });
}

}  // namespace kperc
