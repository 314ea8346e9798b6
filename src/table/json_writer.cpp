// A row at a time, since a document in memory would be many times the size of a large table.
#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "kperc/version.hpp"
#include "src/table/table_writer.hpp"

namespace kperc {
namespace {

using Json = nlohmann::ordered_json;

Json json_of(const Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return *text;
  if (const auto* whole = std::get_if<std::int64_t>(&cell)) return *whole;
  const auto* real = std::get_if<double>(&cell);
  if (real == nullptr) return nullptr;
  if (std::isinf(*real)) return *real > 0 ? "inf" : "-inf";
  return *real + 0.0;
}

// File names need not be UTF-8.
std::string dumped(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

void write_json(const Table& table, const Invocation& invocation, const TextSink& sink) {
  Json options = Json::object();
  for (const auto& [name, value] : invocation.options) {
    options[name] = value.empty() ? Json(true) : Json(value);
  }
  Json metadata = Json::object();
  for (const auto& [name, value] : table.metadata) metadata[name] = json_of(value);
  const auto member = [&](std::string_view name, const Json& value) {
    sink(fmt::format("  \"{}\": {},\n", name, dumped(value)));
  };
  sink("{\n");
  member("version", version());
  member("command", invocation.command);
  member("command_line", shell_command(invocation));
  member("options", options);
  member("metadata", metadata);
  member("partial", table.partial);
  member("columns", table.columns);
  sink("  \"rows\": [");
  Json object = Json::object();
  for (const std::vector<Cell>& row : table.rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      object[table.columns[column]] = json_of(row[column]);
    }
    sink(&row == table.rows.data() ? "\n    " : ",\n    ");
    sink(dumped(object));
  }
  sink("\n  ]\n}\n");
}

}  // namespace kperc
