// From a command and its options as text to a `Request`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "src/commands/command.hpp"

namespace kperc {

// Those that have an effect on it, in the order of --help within each group.
std::vector<const Option*> options_of(const Command& command);

// The same, and those that it only tolerates.
std::vector<const Option*> accepted_options(const Command& command);

// Such as "-K" or "--seed".
std::string spelling_of(const Option& option);

// Null if the command accepts no option of that name or letter. A name may have '_' for '-'.
const Option* lookup_option(const Command& command, std::string_view name);

// Throws a `UsageError` that suggests the nearest option, or names the commands that take this one.
const Option& find_option(const Command& command, std::string_view name);

// Names have no leading dashes; a switch is "", "true" or "false".
Request make_request(const Command& command, const OptionValues& options);

// `style` as these options of `style_options` change it.
FigureStyle style_with(const FigureStyle& style, const OptionValues& options);

// Checks the request. It also tells the user which options have no effect, and the seed if it was
// picked at random.
Settings check_request(const Command& command, const Request& request);

// What repeats the run: the options that decide its numbers, and the seed that was used.
Invocation invocation_of(const Command& command, const Request& request);

}  // namespace kperc
