#pragma once

#include "kperc/table.hpp"
#include "src/reproduce/command_runner.hpp"

namespace kperc {

// Every result that the paper prints, beside the computed one. The columns are figure, quantity,
// printed (text, to keep its digits), computed, agrees and command. Without the protein network,
// the last three are empty in its rows.
Table printed_numbers(CommandRunner& runner);

}  // namespace kperc
