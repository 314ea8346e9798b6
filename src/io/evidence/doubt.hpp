// A file that could be read in several ways. `read_network` tries each on the whole file, and
// offers those that hold.
#pragma once

#include "src/io/stream/text_input.hpp"

namespace kperc {

struct Reading {
  // "an adjacency matrix".
  std::string what;
  // The options that ask for it.
  ReadOptions change;
  // It needs no evidence, and so is taken if no other that holds gives another network.
  bool is_customary = false;
};

struct Doubt : Error {
  // The likeliest reading comes first, and the customary one last.
  Doubt(const TextInput& input, std::uint64_t at, std::string_view question,
        std::vector<Reading> all)
      : Error(input.located(at, question)), line(at), readings(std::move(all)) {}

  std::uint64_t line;
  std::vector<Reading> readings;
};

ReadOptions with_reading(ReadOptions options, const Reading& reading);

// As they would be typed.
std::string options_beyond(const ReadOptions& given, const ReadOptions& options);

}  // namespace kperc
