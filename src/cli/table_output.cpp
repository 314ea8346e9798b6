#include "src/cli/table_output.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "kperc/error.hpp"
#include "src/cluster/launcher.hpp"
#include "src/io/text.hpp"
#include "src/options/suggest.hpp"
#include "src/table/display.hpp"
#include "src/table/table_writer.hpp"

namespace kperc::cli {
namespace {

std::string table_format(const Command& command, const Request& request) {
  const std::string extension = extension_of(request.output);
  if (!request.format.empty()) {
    if (is_one_of(request.format, "table csv json")) return request.format;
    throw UsageError(fmt::format("--format {}: the formats are table, csv and json{}",
                                 request.format,
                                 suggestion(request.format, {"table", "csv", "json"})));
  }
  if (extension == ".json" || extension == ".csv") return extension.substr(1);
  if (extension == ".graphml" && command.writes_graphml) return "graphml";
  if (is_one_of(extension, ".svg .png .pdf")) {
    throw UsageError(
        fmt::format("-o {}: -o takes the numbers, and --plot the picture", request.output));
  }
  if (is_one_of(extension, ".tsv .xls .xlsx .parquet .gz .zst .zip")) {
    throw UsageError(fmt::format("-o {}: results are not written as {}; use .csv, .json or .txt",
                                 request.output, extension));
  }
  if (command.lists_labels != nullptr && command.lists_labels(request)) return "list";
  const bool to_stdout = request.output.empty() || request.output == "-";
  // mpirun gives its ranks a terminal even when its own output goes to a file.
  const bool terminal = to_stdout && isatty(STDOUT_FILENO) == 1 && !started_by_mpirun();
  return extension == ".txt" || terminal ? "table" : "csv";
}

std::size_t output_width() {
  winsize size{};
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) return size.ws_col;
  const char* const columns = std::getenv("COLUMNS");
  const std::size_t asked = columns == nullptr ? 0 : std::strtoul(columns, nullptr, 10);
  return asked > 0 ? asked : isatty(STDOUT_FILENO) == 1 ? 80 : SIZE_MAX;
}

// Such as "run.partial.csv" for "run.csv".
std::string unused_partial_name(const std::filesystem::path& path) {
  for (int attempt = 1;; ++attempt) {
    std::filesystem::path name = path;
    name.replace_extension(fmt::format(".partial{}{}", attempt == 1 ? "" : std::to_string(attempt),
                                       path.extension().string()));
    if (!std::filesystem::exists(std::filesystem::symlink_status(name))) return name.string();
  }
}

}  // namespace

TableOutput::TableOutput(const Command& command, const Request& request)
    : format_(table_format(command, request)),
      file_(request.output.empty() ? "-" : request.output) {}

std::string TableOutput::write(const Table& table, const Outcome& outcome,
                               const Invocation& invocation) {
  if (table.partial && file_.path() != "-" && std::filesystem::is_regular_file(file_.path())) {
    AtomicFile beside(unused_partial_name(file_.path()));
    write_to(beside, table, outcome, invocation);
    return beside.path();
  }
  write_to(file_, table, outcome, invocation);
  return file_.path();
}

void TableOutput::write_to(AtomicFile& file, const Table& table, const Outcome& outcome,
                           const Invocation& invocation) const {
  const TextSink sink = [&](std::string_view text) { file.write(text); };
  if (format_ == "json") write_json(table, invocation, sink);
  if (format_ == "csv") write_csv(table, sink);
  if (format_ == "table" && file.path() != "-") write_aligned(table, sink);
  if (format_ == "table" && file.path() == "-") {
    if (outcome.brief != nullptr) write_aligned(outcome.brief(table), sink, output_width());
    if (outcome.brief == nullptr) write_aligned(table, sink, output_width());
  }
  if (format_ == "graphml") outcome.graphml(table, sink);
  if (format_ == "list") write_list(table, sink);
  file.commit();
}

}  // namespace kperc::cli
