#include "src/store/journal.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "kperc/error.hpp"
#include "src/store/writer_lock.hpp"

namespace kperc {
namespace {

constexpr std::string_view kJournalHeading = "kperc journal 1\n";
constexpr std::uint64_t kJournalPieceBytes = 1 << 20;

// Records are stored as they lie in memory.
static_assert(std::endian::native == std::endian::little && sizeof(Block) == 32);

template <typename Value>
std::string_view stored_bytes(std::span<Value> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

template <typename Value>
void read_stored(const OpenFile& file, std::uint64_t offset, std::span<Value> values) {
  file.read_at(offset, {reinterpret_cast<char*>(values.data()), values.size_bytes()});
}

template <typename Take>
void read_in_pieces(const OpenFile& file, std::uint64_t first, std::uint64_t end, Take take) {
  for (std::string piece; first < end; first += piece.size()) {
    piece.resize(std::min(end - first, kJournalPieceBytes));
    file.read_at(first, piece);
    take(piece);
  }
}

std::uint64_t bytes_of_points(const Block& block, std::uint32_t points, unsigned sample_values) {
  return block.realizations() * points * sample_values * sizeof(std::uint32_t);
}

}  // namespace

std::uint32_t checksum_of(std::string_view bytes, std::uint32_t before) {
  return crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::string journal_path(const std::string& checkpoint) {
  return resolve_links(checkpoint).string() + ".journal";
}

Journal::Journal(OpenFile file) : file_(std::move(file)) {
  std::string heading(std::min<std::uint64_t>(file_.size(), kJournalHeading.size()), '\0');
  file_.read_at(0, heading);
  if (!kJournalHeading.starts_with(heading)) {
    throw Error(fmt::format("{} is in the way: the checkpoint needs that name for its samples",
                            file_.name()));
  }
  trim();
  append_bytes(kJournalHeading);
}

Journal::Journal(OpenFile file, JournalMark mark) : file_(std::move(file)), mark_(mark) {
  std::uint32_t checksum = 0;
  read_in_pieces(file_, 0, mark.bytes,
                 [&](std::string_view piece) { checksum = checksum_of(piece, checksum); });
  if (checksum != mark.checksum) {
    throw Error(fmt::format(
        "{} is damaged, or belongs to another checkpoint: its checksum is wrong", file_.name()));
  }
}

void Journal::append(const Block& block, std::uint32_t instances,
                     std::span<const std::uint32_t> points, std::span<const std::uint32_t> values) {
  const std::size_t stride = values.size() / points.size() / instances;
  std::string bytes;
  for (Block run = block; !values.empty(); ++run.instance) {
    for (std::size_t first = 0, end = 0; first < points.size(); first = end) {
      while (end < points.size() && points[end] - points[first] == end - first) ++end;
      run.first_point = points[first];
      run.end_point = points[end - 1] + 1;
      bytes += stored_bytes(std::span(&run, 1));
      bytes += stored_bytes(values.first((end - first) * stride));
      values = values.subspan((end - first) * stride);
    }
  }
  // In one piece, so that a failure leaves the mark before all of it.
  append_bytes(bytes);
}

void Journal::append(const Journal& other) {
  read_in_pieces(other.file_, kJournalHeading.size(), other.mark_.bytes,
                 [&](std::string_view piece) { append_bytes(piece); });
}

void Journal::append_bytes(std::string_view bytes) {
  file_.write_at(mark_.bytes, bytes);
  mark_ = {mark_.bytes + bytes.size(), checksum_of(bytes, mark_.checksum)};
}

std::vector<Journal::Record> Journal::records(unsigned sample_values) const {
  std::vector<Record> found;
  for (std::uint64_t offset = kJournalHeading.size(); offset < mark_.bytes;) {
    Block block;
    read_stored(file_, offset, std::span(&block, 1));
    offset += sizeof block;
    found.push_back({block, offset});
    offset += bytes_of_points(block, block.end_point - block.first_point, sample_values);
  }
  return found;
}

void Journal::read(const Record& record, std::uint32_t point, unsigned sample_values,
                   std::vector<std::uint32_t>& values) const {
  const Block& block = record.block;
  values.resize(block.realizations() * sample_values);
  read_stored(file_,
              record.offset + bytes_of_points(block, point - block.first_point, sample_values),
              std::span(values));
}

}  // namespace kperc
