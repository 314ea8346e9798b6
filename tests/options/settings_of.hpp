#pragma once

#include "src/commands/command.hpp"

namespace kperc {

inline Settings settings_of(std::string_view command, const Parameters& parameters) {
  return find_command(command).check({parameters});
}

}  // namespace kperc
