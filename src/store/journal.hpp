// The sizes of single realizations, on disk in the order they were found. docs/ensembles.md
// specifies the format.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "src/store/open_file.hpp"
#include "src/tally/totals.hpp"

namespace kperc {

// The part of a journal that a checkpoint vouches for. No bytes means that there is no journal.
struct JournalMark {
  std::uint64_t bytes = 0;
  std::uint32_t checksum = 0;
};

// The CRC-32 of `bytes` after those whose CRC-32 is `before`.
std::uint32_t checksum_of(std::string_view bytes, std::uint32_t before = 0);

// Where a checkpoint's journal is.
std::string journal_path(const std::string& checkpoint);

class Journal {
 public:
  // Its values are by point, realization and value, and no point of the block is left out.
  struct Record {
    Block block;
    std::uint64_t offset = 0;
  };

  // Starts afresh. It overwrites an old journal, but no other file.
  explicit Journal(OpenFile file);
  // Continues from `mark`, once the file is found to match it.
  Journal(OpenFile file, JournalMark mark);

  [[nodiscard]] JournalMark mark() const { return mark_; }

  // `values` belong to `points`, which rise, in the realizations of `block` and of the instances
  // that follow it.
  void append(const Block& block, std::uint32_t instances, std::span<const std::uint32_t> points,
              std::span<const std::uint32_t> values);
  void append(const Journal& other);
  // Drops what a killed run wrote after its last save.
  void trim() const { file_.truncate(mark_.bytes); }
  void sync() const { file_.sync(); }

  [[nodiscard]] std::vector<Record> records(unsigned sample_values) const;
  // The values of one point of a record.
  void read(const Record& record, std::uint32_t point, unsigned sample_values,
            std::vector<std::uint32_t>& values) const;

 private:
  void append_bytes(std::string_view bytes);

  OpenFile file_;
  JournalMark mark_;
};

}  // namespace kperc
