#include "src/cli/arguments.hpp"

#include <fmt/format.h>

// Without <regex> it compiles and starts much faster.
#define CXXOPTS_NO_REGEX
#include <cxxopts.hpp>

#include "kperc/error.hpp"
#include "src/commands/lookup.hpp"
#include "src/io/text.hpp"

namespace kperc::cli {
namespace {

bool looks_like_option(std::string_view word) {
  const std::size_t dashes = word.find_first_not_of('-');
  return (dashes == 1 || dashes == 2) && is_letter(word[dashes]);
}

struct OptionWord {
  const Option& option;
  std::optional<std::string> value;
};

OptionWord read_option_word(const Command& command, const std::string& word) {
  const std::size_t dashes = word.find_first_not_of('-');
  const std::size_t equals = word.find('=');
  const std::string name = word.substr(dashes, equals - dashes);
  if (dashes == 1 && name.size() > 1) {
    // "-plot" is a slip, not "-p lot".
    if (lookup_option(command, name) != nullptr) {
      throw UsageError(fmt::format("unknown option -{0}; did you mean '--{0}'?", name));
    }
    if (const Option* option = lookup_option(command, name.substr(0, 1))) {
      return {*option, word.substr(2)};
    }
  }
  if (equals == std::string::npos) return {find_option(command, name), std::nullopt};
  return {find_option(command, name), word.substr(equals + 1)};
}

// Rewrites what cxxopts cannot read (-p0.5, -K=3, --K 3), and refuses what it would misread, such
// as an option taken for the value of the one before it.
std::vector<std::string> respell(const Command& command, std::span<const std::string> words) {
  std::vector<std::string> plain{"kperc"};
  auto word = words.begin();
  for (; word != words.end() && *word != "--"; ++word) {
    if (!looks_like_option(*word)) {
      plain.push_back(*word);
      continue;
    }
    auto [option, value] = read_option_word(command, *word);
    plain.push_back(spelling_of(option));
    if (option.value.empty()) {
      if (value) plain.back() += "=" + *value;
    } else if (value) {
      plain.push_back(*value);
    } else if (word + 1 == words.end() || looks_like_option(word[1])) {
      throw UsageError(fmt::format("{} needs a value ({})", *word, option.value));
    } else {
      plain.push_back(*++word);
    }
  }
  plain.insert(plain.end(), word, words.end());
  return plain;
}

cxxopts::Options parser_for(const Command& command) {
  cxxopts::Options parser("kperc");
  for (const Option* option : accepted_options(command)) {
    const auto value = cxxopts::value<std::string>();
    if (option->value.empty()) value->implicit_value("");
    parser.add_options()(std::string(option->name), "", value);
  }
  parser.allow_unrecognised_options();
  return parser;
}

}  // namespace

Arguments split_arguments(const Command& command, std::span<const std::string> words) {
  const std::vector<std::string> plain = respell(command, words);
  std::vector<const char*> argv;
  argv.reserve(plain.size());
  for (const std::string& word : plain) argv.push_back(word.c_str());
  cxxopts::Options parser = parser_for(command);
  const cxxopts::ParseResult parsed = parser.parse(static_cast<int>(argv.size()), argv.data());

  Arguments arguments{.files = parsed.unmatched()};
  for (const cxxopts::KeyValue& given : parsed.arguments()) {
    arguments.options.emplace_back(given.key(), given.value());
  }
  if (!command.takes_files && !arguments.files.empty()) {
    throw UsageError(fmt::format(
        "unexpected argument '{}'; a network is given as --graph FILE, and a list as A,B,C with no "
        "spaces",
        arguments.files.front()));
  }
  return arguments;
}

}  // namespace kperc::cli
