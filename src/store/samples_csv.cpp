#include "src/store/samples_csv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <tuple>
#include <utility>

#include "src/base/observer.hpp"

namespace kperc {
namespace {

// Room for a word of a sample and its comma; a realization takes two.
constexpr std::size_t kWordLetters = 12;
constexpr std::size_t kRowsAtOnce = 4096;

// Finds a point's records. Most records share a range of points, so there are few to look through.
class RecordIndex {
 public:
  explicit RecordIndex(const std::vector<Journal::Record>& records) {
    for (const Journal::Record& record : records) {
      const Block& block = record.block;
      ranges_[{block.size, block.first_point, block.end_point}].push_back(record);
    }
  }

  [[nodiscard]] std::vector<Journal::Record> of(std::uint32_t size, std::uint32_t point) const {
    std::vector<Journal::Record> found;
    const auto end = ranges_.lower_bound({size, point + 1, 0});
    for (auto range = ranges_.lower_bound({size, 0, 0}); range != end; ++range) {
      if (point >= std::get<2>(range->first)) continue;
      found.insert(found.end(), range->second.begin(), range->second.end());
    }
    std::ranges::sort(found, {}, [](const Journal::Record& record) {
      return std::pair(record.block.instance, record.block.first);
    });
    return found;
  }

 private:
  std::map<std::tuple<std::uint32_t, std::uint32_t, std::uint32_t>, std::vector<Journal::Record>>
      ranges_;
};

std::string scheme_field(const std::string& name) {
  if (name.find_first_of(",\"\r\n") == std::string::npos) return name;
  std::string field = "\"";
  for (const char letter : name) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

std::string row_ending(const Plan& plan, const std::string& scheme, const std::string& nodes,
                       const std::string& attack, std::span<const std::string> needs) {
  std::string ending;
  if (plan.names_schemes) ending += fmt::format(",{}", scheme_field(scheme));
  if (plan.sizes.size() > 1 || plan.descends()) ending += fmt::format(",{}", nodes);
  if (plan.names_attacks) ending += fmt::format(",{}", scheme_field(attack));
  for (const std::string& need : needs) ending += fmt::format(",{}", scheme_field(need));
  return ending + '\n';
}

std::string heading_of(const Plan& plan) {
  std::string heading = "K,p,q,c,instance,realization";
  for (const Tally* tally : plan.tallies) {
    if (tally->words > 0)
      heading += fmt::format(",{}", tally->descends ? tally->column : tally->tag);
  }
  std::vector<std::string> needs;
  add_need_columns(plan.needs.front(), needs);
  return heading + row_ending(plan, "scheme", "nodes", "attack", needs);
}

// The fields that a record's rows share, on either side of their counts.
struct RowFrame {
  std::string start;
  std::string ending;
};

void write_sample_rows(AtomicFile& file, const Plan& plan, const RowFrame& frame,
                       const Block& block, std::span<const std::uint32_t> values) {
  const std::size_t rows = std::min(block.realizations(), kRowsAtOnce);
  std::string text(
      rows * (frame.start.size() + (plan.sample_values() + 2) * kWordLetters + frame.ending.size()),
      '\0');
  char* const end = text.data() + text.size();
  std::uint64_t realization = block.first;
  for (auto word = values.begin(); word != values.end();) {
    char* next = text.data();
    for (std::size_t row = 0; row < rows && word != values.end(); ++row) {
      next = std::ranges::copy(frame.start, next).out;
      next = std::to_chars(next, end, realization++).ptr;
      for (const Tally* tally : plan.tallies) {
        if (tally->words == 0) continue;
        std::uint64_t value = *word++;
        if (tally->words > 1) value |= std::uint64_t{*word++} << 32;
        *next++ = ',';
        next = std::to_chars(next, end, value).ptr;
      }
      next = std::ranges::copy(frame.ending, next).out;
    }
    file.write({text.data(), next});
  }
}

void write_descent_rows(AtomicFile& file, const Plan& plan, const RowFrame& frame,
                        const Block& block, std::uint32_t point,
                        std::span<const std::uint32_t> values) {
  auto value = values.begin();
  for (std::uint64_t realization = block.first; realization < block.end; ++realization) {
    std::string row = frame.start + std::to_string(realization);
    for (const Tally* tally : plan.tallies) {
      if (tally->words > 0)
        row += fmt::format(",{:.15g}", *value++ * unit_of(plan, block.size, point, *tally));
    }
    file.write(row + frame.ending);
  }
}

}  // namespace

void write_samples_csv(AtomicFile& file, const Plan& plan, const Journal& journal,
                       const std::atomic<bool>* stop) {
  file.write(heading_of(plan));
  const Observer observer{.stop = stop};
  const RecordIndex index(journal.records(plan.sample_values()));
  const std::vector<std::uint32_t> order = points_by_row(plan);
  std::vector<std::uint32_t> values;
  for (std::uint32_t size = 0; size < plan.sizes.size(); ++size) {
    const GraphSize& axes = plan.sizes[size];
    for (const std::uint32_t point : order) {
      const Coordinates at = plan.coordinates(point);
      const std::string coordinates = fmt::format("{},{},{},{}", plan.needs[at.need].k,
                                                  plan.p[at.p], axes.q[at.q], axes.c[at.c] + 0.0);
      RowFrame frame{.ending =
                         row_ending(plan, plan.schemes[at.scheme].name, std::to_string(axes.nodes),
                                    plan.attacks[at.attack].name, need_texts(plan.needs[at.need]))};
      for (const Journal::Record& record : index.of(size, point)) {
        throw_if_stopped(observer);
        journal.read(record, point, plan.sample_values(), values);
        frame.start =
            fmt::format("{},{},", coordinates, plan.instance_number(size, record.block.instance));
        if (plan.descends()) {
          write_descent_rows(file, plan, frame, record.block, point, values);
        } else {
          write_sample_rows(file, plan, frame, record.block, values);
        }
      }
    }
  }
  file.commit();
}

}  // namespace kperc
