#pragma once

#include <any>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "kperc/parameters.hpp"
#include "src/plot/style.hpp"
#include "src/table/invocation.hpp"

namespace kperc {

struct Network;

// Everything that a command line, or a call from C++ or Python, asks for. Nothing is checked yet.
struct Request {
  Parameters parameters;
  // The values of options that `Parameters` lacks, by name.
  std::map<std::string_view, std::any> kept;
  // The options that have an effect, under their full names, in the order given.
  OptionValues options;
  // Those that were accepted although the command has no use for them, as they are typed.
  std::vector<std::string> unused;
  // Notes on values that were probably meant otherwise.
  std::vector<std::string> doubts;
  std::vector<std::string> files;
  bool random_seed = false;
  // What --graph names, if it has been read already.
  std::shared_ptr<const Network> loaded;

  std::string output;
  std::string format;
  std::string plot;
  FigureStyle style;
  bool quiet = false;
  // A library call takes as a table what the program would write as a file.
  bool wants_table = false;

  template <typename Value>
  [[nodiscard]] Value value_or(std::string_view name, const Value& fallback) const {
    const auto found = kept.find(name);
    return found == kept.end() ? fallback : std::any_cast<Value>(found->second);
  }

  [[nodiscard]] bool has(std::string_view name) const {
    for (const auto& option : options) {
      if (option.first == name) return true;
    }
    return false;
  }
};

}  // namespace kperc
