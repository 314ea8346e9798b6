// The checkpoint's bytes, which docs/ensembles.md specifies. Every later release must read them, so
// a change needs a new version beside this one.
#pragma once

#include <string>
#include <string_view>

#include "src/store/journal.hpp"
#include "src/tally/totals.hpp"

namespace kperc {

struct Checkpoint {
  Totals totals;
  JournalMark journal;
};

std::string encode_checkpoint(const Totals& totals, JournalMark journal);

// These throw an `Error` that names the file and what is wrong with it.
Checkpoint decode_checkpoint(std::string_view bytes, const std::string& name);
Checkpoint read_checkpoint(const std::string& path);

}  // namespace kperc
