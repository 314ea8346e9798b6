// A network format: one file in this folder, and one line in the list below.
#pragma once

#include <string>
#include <string_view>

#include "src/io/evidence/evidence.hpp"
#include "src/io/evidence/verdict.hpp"
#include "src/io/raw_network.hpp"
#include "src/io/stream/text_input.hpp"

// The first is the customary one. The order of the others does not matter.
#define KPERC_FORMATS(FORMAT)   \
  FORMAT(kEdgeListFormat)       \
  FORMAT(kBipartiteFormat)      \
  FORMAT(kNeighbourCellsFormat) \
  FORMAT(kTwoRowsFormat)        \
  FORMAT(kMatrixFormat)         \
  FORMAT(kAdjacencyListFormat)  \
  FORMAT(kSifFormat)            \
  FORMAT(kTgfFormat)            \
  FORMAT(kMatrixMarketFormat)   \
  FORMAT(kMetisFormat)          \
  FORMAT(kDimacsFormat)         \
  FORMAT(kPajekFormat)          \
  FORMAT(kUcinetFormat)         \
  FORMAT(kGmlFormat)            \
  FORMAT(kGraphMlFormat)        \
  FORMAT(kGexfFormat)           \
  FORMAT(kJsonFormat)

namespace kperc {

struct Format {
  // Values of --graph-format, with spaces between them; messages give the first.
  std::string_view names;
  // Completes "read it as".
  std::string_view reading;
  // Those that promise this format and no edge list.
  std::string_view extensions;
  // Gives the format its points for what the start of the file shows.
  void (*weigh)(const Evidence&, Candidate&);
  // Throws `Error` with the file and line, or `InputFault`.
  RawNetwork (*parse)(TextInput&, const Evidence&);
  bool takes_columns = false;
};

#define KPERC_DECLARE_FORMAT(format) extern const Format format;
KPERC_FORMATS(KPERC_DECLARE_FORMAT)
#undef KPERC_DECLARE_FORMAT

// Throws `UsageError` unless `name` is empty or a value of --graph-format.
void check_format_name(const std::string& name);

// Whether the extension promises a format that is not an edge list.
bool has_other_format_extension(const std::string& path);

// Parses in the format that the options name, or else in the one that the evidence clearly favours.
RawNetwork parse_network(TextInput& input, const ReadOptions& options);

}  // namespace kperc
