#include "src/commands/lookup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cluster/cluster.hpp"
#include "src/options/slips.hpp"
#include "src/options/style_options.hpp"
#include "src/options/suggest.hpp"
#include "src/store/run_files.hpp"

namespace kperc {
namespace {

bool is_named(const Option& option, std::string_view name) {
  std::string dashed(name);
  std::ranges::replace(dashed, '_', '-');
  return !name.empty() && (option.name == dashed || option.letter == name);
}

bool has_effect(const Command& command, const Option& option) {
  return option.set == 0 || ((command.takes | kQuietOption) & option.set) != 0;
}

bool is_tolerated(const Command& command, const Option& option) {
  return (command.tolerates & option.set) != 0 || option.group == OptionGroup::kComputing ||
         option.name == "seed";
}

std::string_view why_idle(const Command& command, const Option& option, const Request& request,
                          const Settings& settings) {
  const std::string_view why = command.idle ? command.idle(option, request, settings) : "";
  return why.empty() && option.idle ? option.idle(request, settings) : why;
}

// Such as "'simulate', 'gain'".
std::string commands_taking(std::string_view name) {
  std::string names;
  for (const Command& command : all_commands()) {
    const Option* option = lookup_option(command, name);
    if (option == nullptr || !has_effect(command, *option)) continue;
    names += fmt::format("{}'{}'", names.empty() ? "" : ", ", command.name);
  }
  return names;
}

std::uint64_t pick_seed(const Parameters& parameters) {
  if (parse_shard(parameters.shard).count > 1) {
    throw UsageError(
        "--seed random would give every shard another seed; give them all the same number");
  }
  if (const auto saved = is_writing_rank() ? saved_seed(parameters.checkpoint) : std::nullopt)
    return *saved;
  // 48 bits, so that programs which read JSON numbers as doubles keep every digit.
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(0, (std::uint64_t{1} << 48) - 1)(device);
}

void apply_option(const Option& option, const std::string& value, Request& request) {
  if (value.empty() && !option.value.empty()) {
    throw UsageError(fmt::format("{} needs a value", spelling_of(option)));
  }
  constexpr std::size_t kLongestQuote = 60;
  const std::string typed = spelling_of(option) + (value.size() > kLongestQuote ? "" : " " + value);
  const std::string meaning = probable_meaning(option, value);
  try {
    option.binding.apply(request, option.name, value);
  } catch (const UsageError& error) {
    throw UsageError(
        fmt::format("{}: {}{}{}", typed, error.what(), meaning.empty() ? "" : "; ", meaning));
  }
  if (meaning.empty()) return;
  const bool is_range = value.find(':') != std::string::npos;
  if (!is_range && std::ranges::max(parse_reals(value)) > 1) {
    throw UsageError(fmt::format("{}: {} must be in [0, 1]; {}", typed, option.name, meaning));
  }
  request.doubts.push_back(fmt::format("{}: {}", typed, meaning));
}

}  // namespace

std::vector<const Option*> accepted_options(const Command& command) {
  std::vector<const Option*> options;
  options.reserve(command.own_options.size() + shared_options().size());
  for (const Option& option : command.own_options) options.push_back(&option);
  for (const Option& option : shared_options()) {
    if (!has_effect(command, option) && !is_tolerated(command, option)) continue;
    options.push_back(&option);
    if (option.name != "plot") continue;
    for (const Option& of_style : style_options()) options.push_back(&of_style);
  }
  return options;
}

std::vector<const Option*> options_of(const Command& command) {
  std::vector<const Option*> options = accepted_options(command);
  std::erase_if(options, [&](const Option* option) { return !has_effect(command, *option); });
  return options;
}

std::string spelling_of(const Option& option) { return dashed_name(option.name); }

const Option* lookup_option(const Command& command, std::string_view name) {
  for (const Option* option : accepted_options(command)) {
    if (is_named(*option, name)) return option;
  }
  return nullptr;
}

const Option& find_option(const Command& command, std::string_view name) {
  if (const Option* option = lookup_option(command, name)) return *option;
  std::vector<std::string> names{"--help"};
  for (const Option* option : options_of(command)) {
    names.push_back(spelling_of(*option));
    if (!option->letter.empty()) names.push_back(dashed_name(option->letter));
  }
  const std::string hint = suggestion(name, names);
  const std::string others = commands_taking(name);
  if (others.empty()) throw UsageError(fmt::format("unknown option {}{}", dashed_name(name), hint));
  throw UsageError(fmt::format("{} is not an option of '{}', only of {}{}", dashed_name(name),
                               command.name, others, hint));
}

Request make_request(const Command& command, const OptionValues& options) {
  Request request;
  std::vector<const Option*> seen;
  for (const auto& [name, value] : options) {
    const Option& option = find_option(command, name);
    if (command.takes_several_graphs && option.name == "graph" && request.has("graph") &&
        !value.empty()) {
      request.parameters.more_graphs.push_back(value);
      request.options.emplace_back(option.name, value);
      continue;
    }
    if (std::ranges::count(seen, &option) != 0 && option.name != "layer-file") {
      throw UsageError(fmt::format("{} is given twice{}", spelling_of(option),
                                   option.value == "VALUES" ? "; list its values as A,B" : ""));
    }
    seen.push_back(&option);
    if (has_effect(command, option)) {
      apply_option(option, value, request);
      request.options.emplace_back(option.name, value);
    } else {
      Request discarded;
      apply_option(option, value, discarded);
      request.unused.push_back(spelling_of(option));
    }
  }
  if (request.random_seed) request.parameters.seed = pick_seed(request.parameters);
  return request;
}

FigureStyle style_with(const FigureStyle& style, const OptionValues& options) {
  Request request{.style = style};
  for (const auto& [name, value] : options) {
    std::vector<std::string> others;
    for (const Option& option : style_options()) {
      if (is_named(option, name)) apply_option(option, value, request);
      if (!is_named(option, name)) others.push_back(spelling_of(option));
    }
    if (others.size() < style_options().size()) continue;
    throw UsageError(
        fmt::format("unknown option {}{}", dashed_name(name), suggestion(name, others)));
  }
  return request.style;
}

Settings check_request(const Command& command, const Request& request) {
  const Observer& observer = request.parameters.observer;
  for (const std::string& option : request.unused) {
    note(observer, fmt::format("{} has no effect on '{}'", option, command.name));
  }
  for (const std::string& doubt : request.doubts) note(observer, doubt);
  if (request.has("scheme") && !request.has("q") && command.name != "gain") {
    note(observer,
         "--scheme has no effect while q is 0, its default; did you mean to add one, as in -q "
         "0.05?");
  }
  if (request.random_seed) note(observer, fmt::format("seed {}", request.parameters.seed));
  Settings settings = command.check(request);
  for (const auto& given : request.options) {
    const Option& option = find_option(command, given.first);
    const std::string_view why = why_idle(command, option, request, settings);
    if (!why.empty()) note(observer, fmt::format("{} has no effect {}", spelling_of(option), why));
  }
  return settings;
}

Invocation invocation_of(const Command& command, const Request& request) {
  Invocation invocation{.command = std::string(command.name), .files = request.files};
  for (const auto& [name, value] : request.options) {
    const Option& option = find_option(command, name);
    const bool decides =
        option.group != OptionGroup::kComputing && option.group != OptionGroup::kOutput;
    if (!decides || name == "seed") continue;
    if (!option.value.empty()) {
      invocation.options.emplace_back(name, value);
    } else if (parse_flag(value)) {
      invocation.options.emplace_back(name, "");
    }
  }
  if (has_effect(command, find_option(command, "seed"))) {
    invocation.options.emplace_back("seed", std::to_string(request.parameters.seed));
  }
  return invocation;
}

}  // namespace kperc
