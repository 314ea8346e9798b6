#pragma once

#include <string>

#include "src/commands/command.hpp"
#include "src/io/atomic_file.hpp"

namespace kperc::cli {

// Where a command's table goes, and in which format. Making one checks both, so do it first.
class TableOutput {
 public:
  TableOutput(const Command& command, const Request& request);

  // Returns the path that was written. A partial table never replaces a file: it goes beside it.
  std::string write(const Table& table, const Outcome& outcome, const Invocation& invocation);

 private:
  void write_to(AtomicFile& file, const Table& table, const Outcome& outcome,
                const Invocation& invocation) const;

  std::string format_;
  AtomicFile file_;
};

}  // namespace kperc::cli
