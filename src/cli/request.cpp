#include "src/cli/request.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/cli/commands.hpp"
#include "src/cli/options.hpp"
#include "src/cli/values.hpp"
#include "src/store/resume.hpp"

namespace kperc::cli {
namespace {

// 48 bits, so that programs which read JSON numbers as doubles keep every digit.
std::uint64_t pick_seed() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(0, (std::uint64_t{1} << 48) - 1)(device);
}

void apply_option(const Option& option, const std::string& value, Request& request) {
  if (value.empty() && !option.value.empty()) {
    throw UsageError(fmt::format("{} needs a value", spelling_of(option)));
  }
  try {
    option.apply(request, value);
  } catch (const UsageError& error) {
    constexpr std::size_t kLongestQuote = 60;
    const std::string quoted = value.size() > kLongestQuote ? "" : " " + value;
    throw UsageError(fmt::format("{}{}: {}", spelling_of(option), quoted, error.what()));
  }
}

}  // namespace

Request make_request(const Command& command, const OptionValues& options) {
  Request request;
  std::vector<const Option*> seen;
  for (const auto& [name, value] : options) {
    const Option& option = find_option(command, name);
    if (std::find(seen.begin(), seen.end(), &option) != seen.end()) {
      throw UsageError(fmt::format("{} is given twice{}", spelling_of(option),
                                   option.value == "VALUES" ? "; list its values as A,B" : ""));
    }
    seen.push_back(&option);
    if ((option.commands & command.id) == 0) {
      Request discarded;
      apply_option(option, value, discarded);
      request.unused.push_back(spelling_of(option));
      continue;
    }
    apply_option(option, value, request);
    request.options.emplace_back(option.name, value);
  }
  if (request.random_seed) {
    request.parameters.seed = seed_to_resume(request.parameters).value_or(pick_seed());
  }
  return request;
}

void note_choices(const Command& command, const Request& request) {
  const Observer& observer = request.parameters.observer;
  for (const std::string& option : request.unused) {
    note(observer, fmt::format("{} has no effect on '{}'", option, command.name));
  }
  if (request.random_seed) note(observer, fmt::format("seed {}", request.parameters.seed));
}

Invocation invocation_of(const Command& command, const Request& request) {
  Invocation invocation{.command = std::string(command.name), .files = request.files};
  for (const auto& [name, value] : request.options) {
    const Option& option = find_option(command, name);
    const bool decides = option.group != Group::kComputing && option.group != Group::kOutput;
    if (!decides || name == "seed") continue;
    if (!option.value.empty()) {
      invocation.options.emplace_back(name, value);
    } else if (parse_flag(value)) {
      invocation.options.emplace_back(name, "");
    }
  }
  if ((find_option(command, "seed").commands & command.id) != 0) {
    invocation.options.emplace_back("seed", std::to_string(request.parameters.seed));
  }
  return invocation;
}

Parameters parameters_from(std::string_view command_name, const OptionValues& options,
                           const Observer& observer) {
  const Command& command = find_command(command_name);
  Request request = make_request(command, options);
  for (const auto& [name, value] : request.options) {
    if (name == "output" || name == "format" || name == "plot") {
      throw UsageError(fmt::format("--{} is an option of the kperc program alone", name));
    }
  }
  request.parameters.observer = request.quiet ? Observer{.stop = observer.stop} : observer;
  note_choices(command, request);
  return std::move(request.parameters);
}

}  // namespace kperc::cli
