#include "tests/ptx/decode.hpp"

#include <sstream>

namespace kperc::ptx {

Opcode::Opcode(const std::string& text) {
  std::istringstream parts(text);
  std::getline(parts, stem, '.');
  for (std::string part; std::getline(parts, part, '.');) parts_.push_back(part);
}

void decode(Kernel& kernel) {
  for (Instruction& instruction : kernel.code) {
    Opcode opcode(instruction.opcode);
    for (const auto decoder : {decode_control, decode_access, decode_arithmetic}) {
      if (instruction.run == nullptr) instruction.run = decoder(opcode, instruction);
    }
    if (instruction.run == nullptr || !opcode.used_up()) {
      throw Fault("unknown instruction " + instruction.opcode + " at PTX line " +
                  std::to_string(instruction.line));
    }
  }
}

}  // namespace kperc::ptx
