#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "kperc/table.hpp"
#include "src/table/invocation.hpp"

namespace kperc {

// Takes a document a piece at a time.
using TextSink = std::function<void(std::string_view)>;

// Aligned columns of rounded numbers, for people to read. What all rows share goes in a heading, a
// mean has its error in brackets, and columns that do not fit `width` go on below.
void write_aligned(const Table& table, const TextSink& sink, std::size_t width = SIZE_MAX);

// One header row, and numbers that read back exactly. A partial table gets a last column,
// `partial`, since CSV has no other place to say so.
void write_csv(const Table& table, const TextSink& sink);

// The first column alone, with no header: a node list.
void write_list(const Table& table, const TextSink& sink);

// The rows as objects, with the metadata and the command that repeats the run. JSON has no
// infinity, so it is the string "inf".
void write_json(const Table& table, const Invocation& invocation, const TextSink& sink);

}  // namespace kperc
